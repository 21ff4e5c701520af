#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace phistep::detail {

/// Takes a number such as `-1.5e-3`, `inf` or `nan` off the front of `text`, if it is within the
/// range of double precision. Options, formulas and tables all read their numbers with it.
std::optional<double> take_decimal(std::string_view& text);

/// A finite number written like `-1.5`, `1e4`, `pi/128` or `3*pi/4`. `what` names it in errors.
double parse_real(std::string_view text, std::string_view what);

/// A whole number from `least` to `most`; `1e5` counts as one.
std::size_t parse_count(std::string_view text, std::string_view what, std::size_t least,
                        std::size_t most);
/// The same check of a number that is already read. The error shows it as `text`.
std::size_t whole_number(double value, std::string_view text, std::string_view what,
                         std::size_t least, std::size_t most);

}  // namespace phistep::detail
