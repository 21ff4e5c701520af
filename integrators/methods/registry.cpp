#include <phistep/integrators/method.hpp>
#include <phistep/integrators/methods/catalogue.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>
#include <mutex>

namespace phistep {
namespace {

using detail::MethodEntry;

Method build_method(const MethodEntry& entry) {
  const auto scheme = std::make_shared<detail::Scheme>(entry.scheme());
  scheme->is_built_in = true;
  return {.name = entry.name,
          .description = entry.description,
          .source = entry.source,
          .order = entry.order,
          .exponential = scheme->exponential,
          .one_step = scheme->carried == 1,
          .evaluations_per_step = detail::count_evaluations(scheme->step),
          .scheme = scheme};
}

const std::vector<MethodEntry>& named_methods() {
  static const std::vector<MethodEntry> all = [] {
    std::vector<MethodEntry> entries;
    for (const auto group : {detail::exponential_tableau_methods, detail::polynomial_methods,
                             detail::additive_tableau_methods}) {
      std::ranges::move(group(), std::back_inserter(entries));
    }
    return entries;
  }();
  return all;
}

MethodEntry parse_family_member(std::string_view name) {
  constexpr std::size_t most_passes = 32;
  const std::vector<std::string_view> parts = detail::split(name, ':');
  if (parts[0] == "esdc" && parts.size() == 3) {
    const std::size_t nodes = detail::parse_count(parts[1], "ESDC's nodes", 2, max_phi_order);
    return detail::esdc_method(std::string(name), nodes,
                               detail::parse_count(parts[2], "ESDC's sweeps", 0, most_passes));
  }
  if (parts[0] == "epbm" && (parts.size() == 3 || parts.size() == 4)) {
    const std::size_t nodes = detail::parse_count(parts[1], "EPBM's nodes", 2, max_phi_order + 1);
    const double alpha = parts.size() == 4 ? detail::parse_real(parts[3], "EPBM's alpha") : 1;
    if (alpha < 0.1 || alpha > 10) throw InputError("EPBM's alpha must be from 0.1 to 10");
    return detail::epbm_method(std::string(name), nodes,
                               detail::parse_count(parts[2], "EPBM's corrections", 0, most_passes),
                               alpha);
  }
  throw InputError("unknown method " + detail::quote(name) +
                   "; write esdc:NODES:SWEEPS or epbm:NODES:CORRECTIONS[:ALPHA]");
}

}  // namespace

std::size_t Method::evaluations(std::size_t steps) const {
  const std::size_t opening = std::min(steps, scheme->opening_steps);
  return detail::count_evaluations(scheme->start) +
         opening * detail::count_evaluations(scheme->opening) +
         (steps - opening) * evaluations_per_step;
}

const std::vector<Method>& methods() {
  static const std::vector<Method> all = [] {
    std::vector<Method> list;
    for (const MethodEntry& entry : named_methods()) list.push_back(find_method(entry.name));
    return list;
  }();
  return all;
}

Method find_method(std::string_view name) {
  if (name.find(':') != std::string_view::npos) return build_method(parse_family_member(name));
  std::vector<std::string> names;
  for (const MethodEntry& entry : named_methods()) names.push_back(entry.name);
  const auto index = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  if (index == names.size()) throw InputError(detail::unknown_name("method", name, names));
  // Each method is built when it is first asked for.
  static std::vector<Method> built(names.size());
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (!built[index].scheme) built[index] = build_method(named_methods()[index]);
  return built[index];
}

}  // namespace phistep
