// Any method file is refused with one line, or takes steps and prints as a file.

#include <phistep/integrators/methods/typed/method_file.hpp>
#include <phistep/integrators/stepper.hpp>

#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace phistep;
  std::istringstream input(std::string(data, data + size));
  const Method method = detail::read_method(input, "fuzz.toml");
  const auto nonlinear = [](double t, std::span<const Complex> y, std::span<Complex> out) {
    out[0] = t - y[0] * y[0];
  };
  Stepper stepper(method, {Vector{Complex(-1, 2)}, nonlinear}, 0.1);
  stepper.start(0, Vector{1});
  while (stepper.steps() < 10) stepper.step();
  if (detail::method_file_text(method).empty()) std::abort();
  return 0;
} catch (const phistep::InputError& error) {
  const std::string message = error.what();
  if (!message.starts_with("fuzz.toml:") || message.find('\n') != std::string::npos) std::abort();
  return 0;
}
