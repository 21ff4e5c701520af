#pragma once

// The syntax of the formulas in a method file.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::detail::typed {

struct Formula {
  enum class Kind {
    number,
    name,
    call,      ///< name(operands)
    index,     ///< name[operand]
    sum,       ///< of the operands
    product,   ///< of the operands
    negation,  ///< -operand
    divisor,   ///< 1 / operand, in a product
    power      ///< of two operands
  };
  Kind kind;
  /// Where it begins in the text, in bytes.
  std::size_t offset;
  std::vector<Formula> operands{};
  std::string name{};
  double number = 0;
};

/// A mistake at a byte of a formula's text. The reader of the file turns it into an InputError.
struct Mistake {
  std::size_t offset;
  std::string cause;
};

struct Assignment {
  std::string name;
  Formula value;
};

/// Both throw Mistake.
Formula parse_formula(std::string_view text);
Assignment parse_assignment(std::string_view text);

}  // namespace phistep::detail::typed
