#pragma once

#include <phistep/integrators/method.hpp>
#include <phistep/integrators/methods/scheme.hpp>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace phistep::detail {

/// A method before its scheme is built, so that using one does not pay for all.
struct MethodEntry {
  std::string name;
  int order;
  std::string description;
  std::string source;
  std::function<Scheme()> scheme{};
};

/// The method that `entry` describes, with this scheme.
Method make_method(const MethodEntry& entry, Scheme scheme);

enum class Family { runge_kutta, multistep, esdc, epbm, splitting, not_exponential };
/// Of a built-in method.
Family family_of(const Method& method);
const char* title_of(Family family);
/// The built-in methods of each family, from low order to high.
std::map<Family, std::vector<Method>> methods_by_family();

/// The exponential Runge-Kutta and Adams-Bashforth methods.
std::vector<MethodEntry> exponential_tableau_methods();
/// Those of Luan, Lawson methods on pairs, and Adams methods up to order 7.
std::vector<MethodEntry> high_order_tableau_methods();
/// The IMEX and explicit Runge-Kutta methods.
std::vector<MethodEntry> additive_tableau_methods();
/// ESDC and EPBM of orders 2 to 8.
std::vector<MethodEntry> polynomial_methods();

MethodEntry esdc_method(std::string name, std::size_t nodes, std::size_t sweeps);
MethodEntry epbm_method(std::string name, std::size_t nodes, std::size_t corrections, double alpha);

}  // namespace phistep::detail
