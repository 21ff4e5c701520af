#pragma once

// Problems whose initial value is in a data file, on a period of 2 pi along each axis.

#include <phistep/problems/internal/model.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <string>
#include <vector>

namespace phistep::test {

struct DataCase {
  std::string file;
  std::vector<std::size_t> points;
  /// A part of a note, of a warning or of the refusal. Where there is none, nothing may be said.
  std::string said{};
  bool complex = false;
};

/// The field that the files hold. No mirroring, shift or exchange of axes leaves it the same.
Complex sample_field(double x, double y = 0, double z = 0, bool complex = false);

detail::Model model_from_data(const Scratch& folder, const DataCase& data);

/// Each file must give sample_field: with no warning, or with one.
void check_noted(const Scratch& folder, const std::vector<DataCase>& cases);
void check_warned(const Scratch& folder, const std::vector<DataCase>& cases);
void check_refused(const Scratch& folder, const std::vector<DataCase>& cases);

}  // namespace phistep::test
