#pragma once

#include <phistep/studies/stability_map.hpp>
#include <phistep/support/toml/value.hpp>

#include <cstddef>
#include <functional>
#include <string>

namespace phistep::driver {

/// The value of one option. The command gives text; Python may also give numbers, lists and tables.
/// Each function reads it as one type, and throws an InputError that names the option.
struct OptionValue {
  std::string name;
  const detail::Value& value;

  using Visitor = std::function<void(const OptionValue&)>;

  /// A number is spelled out, as a message or a file name needs it.
  std::string text() const;
  double real() const;
  double positive() const;
  std::size_t count(std::size_t least, std::size_t most) const;
  /// `A` or `A:B:N`, with N at most `most`.
  studies::Range range(std::size_t most) const;

  /// Visits the items of a list, or of a text with commas.
  void for_each_item(const Visitor& visit) const;
  /// Visits the entries of a table, or a text NAME=VALUE. Each has its NAME as `value.key`.
  void for_each_assignment(const Visitor& visit) const;

 private:
  /// The text or the number. A list of one item stands for that item.
  const detail::Value& single() const;
};

}  // namespace phistep::driver
