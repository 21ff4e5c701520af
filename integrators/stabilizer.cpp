#include <phistep/integrators/detail/pack.hpp>
#include <phistep/integrators/detail/stabilizing/spectrum.hpp>
#include <phistep/integrators/detail/stepping/damped_nonlinear.hpp>
#include <phistep/integrators/detail/text.hpp>
#include <phistep/integrators/detail/vectors.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace phistep {
namespace {

void add_operator(Operator& sum, const Operator& term) {
  const auto* diagonal = std::get_if<Vector>(&term);
  if (auto* entries = std::get_if<Vector>(&sum)) {
    if (diagonal != nullptr) {
      for (std::size_t i = 0; i < entries->size(); ++i) (*entries)[i] += (*diagonal)[i];
      return;
    }
    sum = detail::diagonal_matrix(*entries);
  }
  detail::add_scaled(
      std::get<Matrix>(sum), 1,
      diagonal != nullptr ? detail::diagonal_matrix(*diagonal) : std::get<Matrix>(term));
}

Nonlinear less_damping(Nonlinear nonlinear, const Vector& damping) {
  if (std::all_of(damping.begin(), damping.end(),
                  [](Complex entry) { return entry.imag() == 0; })) {
    return detail::DampedNonlinear(std::move(nonlinear), damping);
  }
  return [nonlinear = std::move(nonlinear), damping](double t, std::span<const Complex> y,
                                                     std::span<Complex> out) {
    nonlinear(t, y, out);
    for (std::size_t i = 0; i < y.size(); ++i) out[i] -= detail::times(damping[i], y[i]);
  };
}

Nonlinear less_damping(Nonlinear nonlinear, const Matrix& damping) {
  return [nonlinear = std::move(nonlinear), negated = detail::scaled(-1, damping)](
             double t, std::span<const Complex> y, std::span<Complex> out) {
    nonlinear(t, y, out);
    detail::add_product(negated, y.data(), out.data());
  };
}

/// -strength |k|^power.
Vector derivative_damping(const System& system, const Stabilizer& stabilizer, double strength,
                          int power) {
  if (system.wavenumbers_squared.size() != system.size()) {
    throw InputError("the stabilizer " + detail::quote(stabilizer.text()) +
                     " needs System::wavenumbers_squared, one for each unknown");
  }
  Vector damping;
  for (const double k2 : system.wavenumbers_squared) {
    damping.emplace_back(-strength * std::pow(k2, power / 2));
  }
  return damping;
}

}  // namespace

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

System repartition(System system, const Operator& damping) {
  detail::require_usable(system);
  std::visit(
      [&](const auto& entries) {
        if (entries.size() != system.size()) throw InputError("the damping and L differ in size");
        system.nonlinear = less_damping(std::move(system.nonlinear), entries);
      },
      damping);
  add_operator(system.linear, damping);
  return system;
}

System detail::stabilize(System system, Spectrum& spectrum, const Stabilizer& stabilizer,
                         const Method& method, double step_size) {
  using Kind = Stabilizer::Kind;
  if (stabilizer.kind() == Kind::automatic) {
    throw InputError("auto depends on the run; resolve it with choose_stabilizer() first");
  }
  const double amount = stabilizer.amount();
  if (amount == 0) return system;

  Operator damping;
  if (stabilizer.kind() == Kind::hyperviscosity) {
    const double strength = amount * std::pow(step_size, method.order + 1);
    add_operator(system.linear,
                 derivative_damping(system, stabilizer, strength, stabilizer.power()));
    return system;
  }
  if (stabilizer.kind() == Kind::spectral) {
    damping = spectrum.magnitude(-std::tan(amount));
  } else if (stabilizer.kind() == Kind::laplacian) {
    damping =
        derivative_damping(system, stabilizer, std::tan(amount) * system.leading_coefficient, 2);
  } else {
    damping = Vector(system.size(), -amount);
  }
  return repartition(std::move(system), damping);
}

System stabilize(System system, const Stabilizer& stabilizer, const Method& method,
                 double step_size) {
  detail::require_usable(system);
  const Operator linear = system.linear;
  detail::Spectrum spectrum(linear);
  return detail::stabilize(std::move(system), spectrum, stabilizer, method, step_size);
}

}  // namespace phistep
