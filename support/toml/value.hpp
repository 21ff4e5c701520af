#pragma once

#include <phistep/support/complex.hpp>
#include <phistep/support/text_reader.hpp>

#include <memory>
#include <string>
#include <vector>

namespace phistep::detail {

namespace file {
class ArrayFile;
}

/// What a user gives for a key of a problem or a method, or for an option, from a file, a command
/// line or Python.
struct Value {
  enum class Kind { text, number, list, table, array, other };
  Kind kind = Kind::text;
  std::string text{};
  Complex number{};
  /// The items of a list, or the entries of a table in their order.
  std::vector<Value> items{};
  std::shared_ptr<const file::ArrayFile> array{};
  /// Set for the entries of a table.
  std::string key{};

  /// Where the value and its key stand in a file.
  Location where{};
  Location key_where{};
  /// What messages call a value that is from no file, such as `initial['u']`.
  std::string label{};
};

}  // namespace phistep::detail
