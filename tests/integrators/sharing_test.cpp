#include <phistep/integrators/detail/stepping/equal_blocks.hpp>
#include <phistep/integrators/internal/scheme_stepper.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::detail {
namespace {

constexpr std::size_t distinct_blocks = 13;

std::size_t class_for(std::size_t mode) {
  return mode * mode % 1009 % distinct_blocks;
}

/// Three steps of y' = Ly + i y^2, with each mode's block and start taken from its class.
template <class ClassOf>
Vector after_steps(const std::string& method, std::size_t width, std::size_t modes,
                   ClassOf class_of) {
  SplitSystem system{BlockOperator(width, modes),
                     [](double, std::span<const Complex> y, std::span<Complex> out) {
                       for (std::size_t i = 0; i < y.size(); ++i) {
                         out[i] = Complex(0, 1) * y[i] * y[i];
                       }
                     }};
  Vector start(system.size());
  for (std::size_t mode = 0; mode < modes; ++mode) {
    const auto k = static_cast<double>(class_of(mode));
    for (std::size_t row = 0; row < width; ++row) {
      system.linear(mode, row, width - 1 - row) = Complex(row == 0 ? 0 : -0.1, k * k + 1);
      start[row * modes + mode] = Complex(0.5, static_cast<double>(row)) / (1 + k);
    }
  }
  SchemeStepper stepper(find_method(method), std::move(system), 0.1);
  stepper.start(0, start);
  while (stepper.steps() < 3) stepper.step();
  return {stepper.state().begin(), stepper.state().end()};
}

}  // namespace

TEST_CASE("modes that share weights get the same bits as modes with their own") {
  const std::string method = GENERATE("erk4", "epbm5", "imrk4");
  const std::size_t width = GENERATE(1, 2, 3);
  constexpr std::size_t modes = 5003;
  const Vector shared = after_steps(method, width, modes, class_for);
  const Vector own =
      after_steps(method, width, distinct_blocks, [](std::size_t mode) { return mode; });
  std::size_t differing = 0;
  for (std::size_t i = 0; i < shared.size(); ++i) {
    if (shared[i] != own[i / modes * distinct_blocks + class_for(i % modes)]) ++differing;
  }
  CHECK(differing == 0);
}

TEST_CASE("blocks are in one class only if all their entries are equal") {
  constexpr std::size_t modes = 6000;
  BlockOperator linear(2, modes);
  for (std::size_t mode = 0; mode < modes; ++mode) {
    linear(mode, 0, 0) = mode % 2 == 0 ? 0.0 : -0.0;
    linear(mode, 1, 0) = Complex(1, static_cast<double>(mode % 2000));
  }
  const EqualBlocks equal = find_equal_blocks(linear, {0, 1}, 2000).value();
  CHECK(equal.examples.size() == 2000);
  CHECK(equal.class_of[4321] == 321);
  CHECK_FALSE(find_equal_blocks(linear, {0, 1}, 1999));
  CHECK(find_equal_blocks(linear, {0}, 1).has_value());
}

}  // namespace phistep::detail
