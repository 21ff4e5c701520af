#pragma once

#include <phistep/equations/parsing/scope.hpp>

#include <cstddef>
#include <string_view>
#include <vector>

namespace phistep::detail::equations {

/// The actions of the grammar in parse.cpp. They build an expression on a stack of operands, each
/// from the piece of the formula last given to read(), and throw FormulaError.
class Builder {
 public:
  Builder(std::string_view formula, const Scope& scope)
      : formula_(formula), piece_(formula), scope_(scope) {}

  void read(std::string_view piece) { piece_ = piece; }
  /// Where the piece begins, and so where an error lies.
  std::size_t offset() const { return piece_.data() - formula_.data(); }
  Expression pop();

  void literal();
  void superscript();
  void name();
  void subscript();
  void modulus();
  void root();
  void raise();
  void negate();
  void divide();
  void subtract();

  /// False if the name is not that of a function.
  bool begin_call();
  void end_call();
  /// As in sin^2(x).
  void end_raised_call();

  void begin_list() { lists_.push_back(operands_.size()); }
  void end_product();
  void end_sum();

  void open() { brackets_.push_back(piece_); }
  void close() { brackets_.pop_back(); }
  void descend();
  void ascend() { --depth_; }

  [[noreturn]] void refuse_operand();
  [[noreturn]] void refuse_rest();
  [[noreturn]] void refuse_call();
  [[noreturn]] void refuse_divisor();
  [[noreturn]] void refuse_one_side();

 private:
  std::vector<Expression> pop_list();
  std::string_view next_character() const;

  std::string_view formula_;
  std::string_view piece_;
  const Scope& scope_;
  std::vector<Expression> operands_;
  /// Where the operands of each unfinished sum or product begin.
  std::vector<std::size_t> lists_;
  std::vector<std::string_view> calls_;
  std::vector<std::string_view> brackets_;
  const char* end_of_subscript_ = nullptr;
  std::size_t depth_ = 0;
  int noises_ = 0;
};

}  // namespace phistep::detail::equations
