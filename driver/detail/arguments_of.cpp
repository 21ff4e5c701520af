#include <phistep/driver/detail/arguments_of.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>

namespace phistep::driver {

Arguments arguments_of(const Request& request, std::span<const Option> known) {
  Arguments arguments{{{"PROBLEM", {request.problem}}}, {request.text, request.initial}};
  for (const auto& [name, value] : request.options) {
    const auto option = std::ranges::find(known, name, &Option::name);
    if (option == known.end()) {
      std::vector<std::string> names;
      for (const Option& other : known.subspan(1)) names.push_back(other.name);
      throw InputError(detail::unknown_name("option", name, names));
    }
    if (arguments.has(name) && option->use != Use::repeatable) {
      throw InputError(name + " is given more than once");
    }
    if (value.empty()) throw InputError(name + " needs a value");
    arguments.values[name].push_back(value);
  }
  return arguments;
}

std::function<void(double)> progress_of(const Request& request) {
  return request.progress ? request.progress : [](double /*fraction*/) {};
}

}  // namespace phistep::driver
