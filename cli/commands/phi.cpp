#include <phistep/cli/command.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/support/numbers.hpp>

#include <fmt/format.h>

namespace phistep::cli {
namespace {

Exit run_phi(const CommandLine& arguments, const Host& /*host*/) {
  const auto order = detail::parse_count(arguments.text("--order"), "--order", 0, max_phi_order);
  const auto part = [&](const std::string& name) {
    return arguments.has(name) ? detail::parse_real(arguments.text(name), name) : 0.0;
  };
  const Complex value = phi(static_cast<int>(order), {part("--re"), part("--im")});
  print(fmt::format("{},{}\n", value.real(), value.imag()));
  return Exit::done;
}

}  // namespace

Command phi_command() {
  return {"phi",
          "Print phi_K(X + iY) as re,im",
          {{"--order", "K", fmt::format("From 0, the exponential, to {}", max_phi_order), nullptr,
            Use::required},
           {"--re", "X", "The real part (default: 0)"},
           {"--im", "Y", "The imaginary part (default: 0)"}},
          {"--order 3 --re 1e-8 --im 0", "--order 1 --re=-2 --im pi/2"},
          run_phi};
}

}  // namespace phistep::cli
