#include <phistep/tests/problems/data_files.hpp>
#include <phistep/tests/problems/models.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/fields.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace phistep::test {
namespace {

void check_data_read(const Scratch& folder, const DataCase& data, bool warns) {
  INFO(data.file);
  detail::Model model =
      model_of("equation='u_t=0'\ninitial='0'\ndomain=[0,1]\npoints=1\ntime=[0,1]");
  CHECK_NOTHROW(model = model_from_data(folder, data));
  std::vector<std::vector<double>> along(3, {0.0});
  for (std::size_t axis = 0; axis < model.grid().axes().size(); ++axis) {
    along[axis] = model.grid().coordinates(axis);
  }
  Vector expected;
  for (const double x : along[0]) {
    for (const double y : along[1]) {
      for (const double z : along[2]) expected.push_back(sample_field(x, y, z, data.complex));
    }
  }
  CHECK(max_difference(model.initial_values()[0], expected) < 1e-6);
  const std::string notes = fmt::format("{}", fmt::join(model.notes(), "\n"));
  const std::string warnings = fmt::format("{}", fmt::join(model.warnings(), "\n"));
  INFO(notes << '\n' << warnings);
  CHECK(warnings.empty() == !warns);
  CHECK((data.said.empty() ? notes.empty() : contains(warns ? warnings : notes, data.said)));
}

}  // namespace

Complex sample_field(double x, double y, double z, bool complex) {
  return {std::sin(x + 1) + std::cos(x - y + 2) / 2 + std::sin(y + z + 3) / 3,
          complex ? std::cos(x + y + 1) : 0};
}

detail::Model model_from_data(const Scratch& folder, const DataCase& data) {
  const std::vector<std::string> domain(data.points.size(), "[0, '2*pi']");
  return model_of(fmt::format(
      "equation = 'u_t = u_xx'\ninitial = '{}'\ndomain = [{}]\npoints = [{}]\ntime = [0, 1]\n",
      folder / data.file, fmt::join(domain, ", "), fmt::join(data.points, ", ")));
}

void check_noted(const Scratch& folder, const std::vector<DataCase>& cases) {
  for (const DataCase& data : cases) check_data_read(folder, data, false);
}

void check_warned(const Scratch& folder, const std::vector<DataCase>& cases) {
  for (const DataCase& data : cases) check_data_read(folder, data, true);
}

void check_refused(const Scratch& folder, const std::vector<DataCase>& cases) {
  for (const DataCase& data : cases) {
    const std::string message = message_of<InputError>([&] { model_from_data(folder, data); });
    INFO(data.file << ": " << message);
    CHECK(contains(message, data.said));
  }
}

}  // namespace phistep::test
