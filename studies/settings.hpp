#pragma once

#include <phistep/problems/internal/model.hpp>
#include <phistep/studies/files/binary.hpp>

#include <string>
#include <vector>

namespace phistep::studies {

struct Setting {
  std::string name;
  std::string value;

  bool operator==(const Setting&) const = default;
};

auto fields_of(Stored /*tag*/, Is<Setting> auto& s) {
  return std::tie(s.name, s.value);
}

/// All that decides the numbers of a run, as text. Checkpoints and the kept runs of a study are
/// recognized by it, so a change here is a new version of their formats.
std::vector<Setting> settings_of(const detail::Model& problem, const detail::RunOptions& options);

/// Those settings, with a line of name=value for each.
std::string settings_text(const detail::Model& problem, const detail::RunOptions& options);

/// Like "128" or "128x64".
std::string points_text(const detail::spectral::Grid& grid);

}  // namespace phistep::studies
