#include <phistep/problems/detail/built_in/built_in.hpp>
#include <phistep/problems/detail/file/catalogue.hpp>
#include <phistep/problems/internal/problem_file.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <filesystem>
#include <sstream>

namespace phistep {
namespace {

std::string catalogue_name(const detail::EmbeddedFile& file) {
  return std::filesystem::path(file.name).stem().string();
}

const detail::EmbeddedFile* find_file(std::span<const detail::EmbeddedFile> files,
                                      const std::string& name) {
  for (const detail::EmbeddedFile& file : files) {
    if (catalogue_name(file) == name) return &file;
  }
  return nullptr;
}

detail::Model built_in_model(const detail::BuiltIn& entry, const ProblemSettings& settings,
                             Dealias dealias) {
  detail::Model model = detail::to_model(entry.make(settings, dealias));
  model.on_grid = [entry, settings](const std::vector<std::size_t>& points, Dealias other) {
    return built_in_model(entry, {points, settings.parameters}, other);
  };
  model.is_smooth = true;
  return model;
}

}  // namespace

std::vector<std::string> problem_names() {
  std::vector<std::string> names;
  for (const detail::BuiltIn& entry : detail::built_in_problems()) names.emplace_back(entry.name);
  for (const auto& file : detail::catalogue_files()) names.push_back(catalogue_name(file));
  return names;
}

std::vector<std::string> detail::model_names() {
  std::vector<std::string> names = problem_names();
  for (const auto& file : gallery_files()) names.push_back(catalogue_name(file));
  return names;
}

Problem load_problem(const std::string& name_or_path, const ProblemSettings& settings) {
  for (const detail::BuiltIn& entry : detail::built_in_problems()) {
    if (entry.name == name_or_path) return entry.make(settings, Dealias::two_thirds);
  }
  return detail::to_problem(detail::load_model(name_or_path, settings));
}

detail::Model detail::load_model(const std::string& name_or_path, const ProblemSettings& settings,
                                 Points points) {
  for (const BuiltIn& entry : built_in_problems()) {
    if (entry.name == name_or_path) return built_in_model(entry, settings, Dealias::two_thirds);
  }
  std::error_code ignored;
  const EmbeddedFile* embedded = find_file(catalogue_files(), name_or_path);
  // A new built-in name must not hide a file that a user already runs.
  if (embedded == nullptr && !std::filesystem::is_regular_file(name_or_path, ignored)) {
    embedded = find_file(gallery_files(), name_or_path);
  }
  if (embedded != nullptr) {
    std::istringstream input{std::string(embedded->text)};
    return file::read_model(input, embedded->name, settings);
  }
  const bool like_a_path = name_or_path.find_first_of("./") != std::string::npos;
  if (!like_a_path && !std::filesystem::exists(name_or_path, ignored)) {
    const std::string with_ending = name_or_path + ".toml";
    if (std::filesystem::exists(with_ending, ignored)) {
      throw InputError("unknown problem " + quote(name_or_path) + "; did you mean the file " +
                       quote(with_ending) + '?');
    }
    throw InputError(unknown_name("problem", name_or_path, model_names()));
  }
  std::ifstream input = open_input(name_or_path);
  Model model = file::read_model(input, name_or_path, settings, points);
  model.files.push_back(name_or_path);
  return model;
}

}  // namespace phistep
