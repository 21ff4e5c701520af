#include <phistep/arrays/reading/column_names.hpp>

#include <utility>

namespace phistep::detail::file {

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

NamedPart part_named(std::string_view name, std::string_view field) {
  const auto is_word = [](std::string_view text, std::string_view word) {
    std::string letters = lower_case(text);
    std::erase_if(letters, [](char c) {
      return std::string_view("_.-()[] ").find(c) != std::string_view::npos;
    });
    return letters == word;
  };
  constexpr std::pair<std::string_view, NamedPart> words[] = {{"re", NamedPart::real},
                                                              {"real", NamedPart::real},
                                                              {"im", NamedPart::imaginary},
                                                              {"imag", NamedPart::imaginary},
                                                              {"imaginary", NamedPart::imaginary}};
  if (name.ends_with(')') || name.ends_with(']')) name.remove_suffix(1);
  for (const auto& [word, part] : words) {
    if ((name.starts_with(field) && is_word(name.substr(field.size()), word)) ||
        (name.ends_with(field) && is_word(name.substr(0, name.size() - field.size()), word))) {
      return part;
    }
  }
  return NamedPart::none;
}

}  // namespace phistep::detail::file
