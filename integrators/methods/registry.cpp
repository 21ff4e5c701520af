#include <phistep/integrators/method.hpp>
#include <phistep/integrators/methods/catalogue.hpp>
#include <phistep/integrators/methods/typed/method_file.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/support/embedded_file.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>
#include <array>
#include <filesystem>
#include <mutex>
#include <sstream>
#include <utility>

namespace phistep {
namespace detail {

/// The build compiles in the files of integrators/methods/files/.
std::span<const EmbeddedFile> method_files();

Method make_method(const MethodEntry& entry, Scheme scheme) {
  return {.name = entry.name,
          .description = entry.description,
          .source = entry.source,
          .order = entry.order,
          .exponential = scheme.exponential,
          .one_step = scheme.carried == 1 && scheme.start.empty(),
          .evaluations_per_step = count_evaluations(scheme.step),
          .scheme = std::make_shared<const Scheme>(std::move(scheme))};
}

Family family_of(const Method& method) {
  if (is_splitting(*method.scheme)) return Family::splitting;
  if (!method.exponential) return Family::not_exponential;
  if (method.name.starts_with("epbm")) return Family::epbm;
  if (method.name.starts_with("esdc")) return Family::esdc;
  return method.one_step ? Family::runge_kutta : Family::multistep;
}

const char* title_of(Family family) {
  constexpr std::array titles{
      "Exponential Runge–Kutta", "Exponential multistep", "ESDC", "EPBM", "Splitting",
      "IMEX and explicit"};
  return titles.at(static_cast<std::size_t>(family));
}

std::map<Family, std::vector<Method>> methods_by_family() {
  std::vector<Method> all = methods();
  std::ranges::stable_sort(all, {}, &Method::order);
  std::map<Family, std::vector<Method>> families;
  for (const Method& method : all) families[family_of(method)].push_back(method);
  return families;
}

}  // namespace detail
namespace {

using detail::MethodEntry;

Method built_in(const MethodEntry& entry, detail::Scheme scheme) {
  scheme.is_built_in = true;
  return detail::make_method(entry, std::move(scheme));
}

Method build_method(const MethodEntry& entry) {
  return built_in(entry, entry.scheme());
}

struct NamedMethod {
  std::string name;
  std::function<Method()> build;
};

const std::vector<NamedMethod>& named_methods() {
  static const std::vector<NamedMethod> all = [] {
    std::vector<NamedMethod> named;
    for (const auto group :
         {detail::exponential_tableau_methods, detail::polynomial_methods,
          detail::additive_tableau_methods, detail::high_order_tableau_methods}) {
      for (const MethodEntry& entry : group()) {
        named.push_back({entry.name, [entry] { return build_method(entry); }});
      }
    }
    for (const detail::EmbeddedFile& file : detail::method_files()) {
      const std::string name(file.name.substr(0, file.name.rfind('.')));
      named.push_back(
          {name, [name, &file] {
             std::istringstream input{std::string(file.text)};
             const Method read = detail::read_method(input, file.name);
             return built_in({name, read.order, read.description, read.source}, *read.scheme);
           }});
    }
    return named;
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
    for (const NamedMethod& entry : named_methods()) list.push_back(find_method(entry.name));
    return list;
  }();
  return all;
}

Method find_method(std::string_view name) {
  if (detail::is_method_file(name)) return detail::read_method_file(name);
  if (name.find(':') != std::string_view::npos) return build_method(parse_family_member(name));
  std::vector<std::string> names;
  for (const NamedMethod& entry : named_methods()) names.push_back(entry.name);
  const auto index = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  if (index == names.size()) {
    const std::string file = std::string(name) + ".toml";
    if (std::error_code ignored; std::filesystem::is_regular_file(file, ignored)) {
      throw InputError("unknown method " + detail::quote(name) + "; did you mean the file " +
                       detail::quote(file) + '?');
    }
    if (name.find_first_of("./") != std::string_view::npos) {
      throw InputError("unknown method " + detail::quote(name) +
                       "; the name of a method file ends in .toml");
    }
    throw InputError(detail::unknown_name("method", name, names));
  }
  // Each method is built when it is first asked for.
  static std::vector<Method> built(names.size());
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (!built[index].scheme) built[index] = named_methods()[index].build();
  return built[index];
}

}  // namespace phistep
