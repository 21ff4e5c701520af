#include <phistep/problems/internal/problem_file.hpp>
#include <phistep/support/embedded_file.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <sstream>

namespace phistep {
namespace detail {

/// The build compiles in the files of problems/catalogue/ and problems/gallery/. problem_names()
/// leaves out the gallery, as few of its problems can be a Problem.
std::span<const EmbeddedFile> catalogue_files();
std::span<const EmbeddedFile> gallery_files();

}  // namespace detail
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

const detail::EmbeddedFile* find_built_in(const std::string& name) {
  if (const auto* const file = find_file(detail::catalogue_files(), name)) return file;
  // A new built-in name must not hide a file that a user already runs.
  std::error_code ignored;
  if (std::filesystem::is_regular_file(name, ignored)) return nullptr;
  return find_file(detail::gallery_files(), name);
}

/// A problem of the paper, with L and N as they are shown: with the names of their parameters.
struct PaperProblem {
  const char* name;
  const char* linear;
  const char* nonlinear;
};

constexpr std::array<PaperProblem, 2> paper_problems{
    {{"zds", "-dispersion*u_xxx", "2i*|u|^2*u"}, {"kdv", "-delta^2*u_xxx", "-(u^2/2)_x"}}};

const PaperProblem* find_paper_problem(const std::string& name) {
  const auto found = std::ranges::find(paper_problems, name, &PaperProblem::name);
  return found == paper_problems.end() ? nullptr : &*found;
}

detail::Model as_in_paper(detail::Model model, const PaperProblem& paper) {
  // Checkpoints know these problems by their names and settings, not by their equations.
  detail::About& about = model.about;
  about.fingerprint = fmt::format("{} points={}", about.name, model.grid().points());
  for (const auto& [name, value] : about.parameters) {
    about.fingerprint += fmt::format(" {}={}", name, value);
  }
  about.lines = {std::string("L u = ") + paper.linear, std::string("N   = ") + paper.nonlinear};
  model.is_smooth = true;
  return model;
}

}  // namespace

std::vector<std::string> problem_names() {
  std::vector<std::string> names(paper_problems.size());
  std::ranges::transform(paper_problems, names.begin(), &PaperProblem::name);
  for (const auto& file : detail::catalogue_files()) {
    if (find_paper_problem(catalogue_name(file)) == nullptr) names.push_back(catalogue_name(file));
  }
  return names;
}

std::vector<std::string> detail::model_names() {
  std::vector<std::string> names = problem_names();
  for (const auto& file : gallery_files()) names.push_back(catalogue_name(file));
  return names;
}

Problem load_problem(const std::string& name_or_path, const ProblemSettings& settings) {
  Problem problem = detail::to_problem(detail::load_model(name_or_path, settings));
  if (const PaperProblem* const paper = find_paper_problem(name_or_path)) {
    problem.linear_text = paper->linear;
    problem.nonlinear_text = paper->nonlinear;
  }
  return problem;
}

detail::Model detail::load_model(const std::string& name_or_path, const ProblemSettings& settings,
                                 const LoadOptions& options) {
  if (!options.text.empty() || options.table) {
    std::istringstream input(options.text);
    return file::read_model(input, name_or_path, settings, options);
  }
  std::error_code ignored;
  if (const EmbeddedFile* const embedded = find_built_in(name_or_path)) {
    std::istringstream input{std::string(embedded->text)};
    Model model = file::read_model(input, "built-in" / std::filesystem::path(embedded->name),
                                   settings, options);
    const PaperProblem* const paper = find_paper_problem(name_or_path);
    return paper == nullptr || !options.initial.empty() ? std::move(model)
                                                        : as_in_paper(std::move(model), *paper);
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
  Model model = file::read_model(input, name_or_path, settings, options);
  model.about.files.push_back(name_or_path);
  return model;
}

std::string detail::problem_text(const std::string& name_or_path) {
  if (const EmbeddedFile* const file = find_built_in(name_or_path)) return std::string(file->text);
  // No problem file is nearly so long.
  constexpr std::uintmax_t most_bytes = 1 << 24;
  std::error_code failed;
  if (std::filesystem::file_size(name_or_path, failed) > most_bytes || failed) return {};
  std::ifstream input(name_or_path, std::ios::binary);
  return {std::istreambuf_iterator<char>(input), {}};
}

}  // namespace phistep
