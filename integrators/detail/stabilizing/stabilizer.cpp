#include <phistep/integrators/stabilizer.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <numbers>

namespace phistep {

Stabilizer::Stabilizer(std::string_view text) : text_(text) {
  const std::size_t colon = text.find(':');
  const std::string name(text.substr(0, colon));
  if (name == "none" || name == "auto") {
    if (colon != std::string_view::npos) {
      throw InputError("the stabilizer " + name + " takes no number");
    }
    kind_ = name == "none" ? Kind::none : Kind::automatic;
    return;
  }

  std::string symbol = "RHO";
  if (name == "spectral") {
    kind_ = Kind::spectral;
  } else if (name == "laplacian") {
    kind_ = Kind::laplacian;
  } else if (name == "shift") {
    kind_ = Kind::shift;
    symbol = "EPS";
  } else if (name.starts_with("hyper")) {
    kind_ = Kind::hyperviscosity;
    symbol = "GAMMA";
    power_ = static_cast<int>(detail::parse_count(name.substr(5), "the P of hyperP:GAMMA", 2, 32));
    if (power_ % 2 != 0) {
      throw InputError("the P of hyperP:GAMMA must be even, not " + std::to_string(power_));
    }
  } else {
    const std::vector<std::string> known{"none",      "auto",  "spectral",
                                         "laplacian", "shift", "hyper8"};
    throw InputError(detail::unknown_name("stabilizer", name, known));
  }

  const std::string form = name + ':' + symbol;
  if (colon == std::string_view::npos) {
    throw InputError("the stabilizer needs a number: write " + form);
  }
  const std::string what = symbol + " in " + form;
  const std::string_view number = text.substr(colon + 1);
  amount_ = detail::parse_real(number, what);
  if (symbol == "RHO" && !(amount_ >= 0 && amount_ < std::numbers::pi / 2)) {
    throw InputError(what + " must be at least 0 and below pi/2, not " + detail::quote(number));
  }
  if (amount_ < 0) {
    throw InputError(what + " must not be negative, but is " + detail::quote(number));
  }
}

}  // namespace phistep
