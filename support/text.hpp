#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::detail {

std::vector<std::string_view> split(std::string_view text, char separator);

/// A number rounded for a message.
std::string brief(double value, int digits = 4);

/// Users' text for a message: in quotes, on one line, and cut if it is long.
std::string quote(std::string_view text);

/// "unknown <what> 'name'", followed by the nearest of `known` or, if none is near, by all.
std::string unknown_name(std::string_view what, std::string_view name,
                         std::span<const std::string> known);

}  // namespace phistep::detail
