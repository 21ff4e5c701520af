#include <phistep/arrays/reading/column_names.hpp>

#include <algorithm>

namespace phistep::detail::file {
namespace {

/// In lower case, and without the marks that join or enclose words.
std::string bare_letters(std::string_view text) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [](char c) {
    return std::string_view("_.-()[] ").find(c) != std::string_view::npos;
  });
  return letters;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

Role part_named(std::string_view name, std::string_view field) {
  if (name.ends_with(')') || name.ends_with(']')) name.remove_suffix(1);
  const std::string after = name.starts_with(field) ? bare_letters(name.substr(field.size())) : "";
  const std::string before =
      name.ends_with(field) ? bare_letters(name.substr(0, name.size() - field.size())) : "";
  const auto says = [&](std::string_view word) { return after == word || before == word; };
  if (says("re") || says("real")) return Role::real;
  return says("im") || says("imag") || says("imaginary") ? Role::imaginary : Role::ignored;
}

Role role_for_field(const std::string& heading, const std::string& field) {
  const Role part = part_named(heading, field);
  const bool is_whole = !field.empty() && without_unit(heading) == field;
  return part == Role::ignored && is_whole ? Role::value : part;
}

std::optional<std::size_t> find_role(std::span<const Role> roles, Role role) {
  const auto found = std::ranges::find(roles, role);
  if (found == roles.end()) return std::nullopt;
  return static_cast<std::size_t>(found - roles.begin());
}

bool settle_parts(std::span<const std::string> names, std::span<Role> roles, Remarks& remarks) {
  if (const auto value = find_role(roles, Role::value); value && find_role(roles, Role::real)) {
    remarks.warn("has {} as well as its parts, which are not read", quote(names[*value]));
    std::ranges::replace(roles, Role::real, Role::other_field);
    std::ranges::replace(roles, Role::imaginary, Role::other_field);
  }
  if (const auto real = find_role(roles, Role::real); real && !find_role(roles, Role::imaginary)) {
    remarks.warn("has {}, but no imaginary part", quote(names[*real]));
  }
  std::ranges::replace(roles, Role::real, Role::value);
  return std::ranges::count(roles, Role::value) == 1 &&
         std::ranges::count(roles, Role::imaginary) <= 1;
}

std::string without_unit(const std::string& heading) {
  const std::size_t end = heading.find_first_of(" ([/");
  const std::size_t unit = heading.find_first_not_of(' ', end);
  return unit == heading.find_first_of("([/") ? heading.substr(0, end) : heading;
}

bool names_imaginary_part(std::string_view name, std::string_view real_name) {
  const std::string whole(real_name);
  if (name == whole + "_i" || name == whole + 'i' || name == 'i' + whole) return true;
  std::string imaginary = bare_letters(name);
  std::string real = bare_letters(real_name);
  // Only what differs between the names counts.
  while (!real.empty() && imaginary.ends_with(real.back())) {
    imaginary.pop_back();
    real.pop_back();
  }
  const auto [in_real, in_imaginary] = std::ranges::mismatch(real, imaginary);
  const std::string rest(in_imaginary, imaginary.end());
  const bool is_word = rest == "im" || rest.starts_with("imag");
  return in_real == real.end() ? is_word : *in_real == 'r' && (is_word || rest == "i");
}

DataRequest as_spelled_in(std::span<const std::string> names, const DataRequest& request) {
  const auto holds = [](const std::string& name, const std::string& field) {
    return name == field || part_named(name, field) != Role::ignored;
  };
  const auto spelling_of = [&](const std::string& field) {
    const std::string lower = lower_case(field);
    const bool is_like_coordinate = lower == "t" || lower == "x" || lower == "y" || lower == "z";
    const bool has_twin = std::ranges::count(request.fields, lower, lower_case) > 1;
    const auto is_exact = [&](const std::string& name) { return holds(name, field); };
    if (is_like_coordinate || has_twin || std::ranges::any_of(names, is_exact)) return field;
    for (const std::string& name : names) {
      for (const std::size_t at : {lower_case(name).find(lower), lower_case(name).rfind(lower)}) {
        if (at != std::string::npos && holds(name, name.substr(at, field.size()))) {
          return name.substr(at, field.size());
        }
      }
    }
    return field;
  };
  DataRequest spelled = request;
  spelled.field = spelling_of(request.field);
  std::ranges::transform(request.fields, spelled.fields.begin(), spelling_of);
  return spelled;
}

}  // namespace phistep::detail::file
