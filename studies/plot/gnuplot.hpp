#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace phistep::studies {

inline constexpr std::string_view gnuplot_advice =
    "plots need gnuplot; on Debian or Ubuntu: sudo apt-get install gnuplot-nox";

/// The name under which a script reads its binary data, in single quotes.
inline constexpr std::string_view gnuplot_data_file = "phistep-data";

/// Such as "5.4 patchlevel 4"; nothing if gnuplot is not on the PATH.
std::optional<std::string> gnuplot_version();

/// What gnuplot writes to standard output.
std::string run_gnuplot(std::string_view script, std::string_view data);

/// A string literal that shows `text` on one line, and can run nothing.
std::string gnuplot_string(std::string_view text);

}  // namespace phistep::studies
