#pragma once

#include <phistep/integrators/methods/scheme.hpp>

#include <functional>
#include <string>
#include <vector>

namespace phistep::detail {

/// A method before its scheme is built, so that using one does not pay for all.
struct MethodEntry {
  std::string name;
  int order;
  std::string description;
  std::string source;
  std::function<Scheme()> scheme;
};

/// The exponential Runge-Kutta and Adams-Bashforth methods.
std::vector<MethodEntry> exponential_tableau_methods();
/// The IMEX and explicit Runge-Kutta methods.
std::vector<MethodEntry> additive_tableau_methods();
/// ESDC and EPBM of orders 2 to 8.
std::vector<MethodEntry> polynomial_methods();

MethodEntry esdc_method(std::string name, std::size_t nodes, std::size_t sweeps);
MethodEntry epbm_method(std::string name, std::size_t nodes, std::size_t corrections, double alpha);

}  // namespace phistep::detail
