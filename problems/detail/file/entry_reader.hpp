#pragma once

#include <phistep/arrays/reading/grid_data.hpp>
#include <phistep/equations/parsing/scope.hpp>
#include <phistep/problems/detail/file/document.hpp>

#include <filesystem>
#include <string>
#include <type_traits>

namespace phistep::detail::file {

/// A Source that takes a stray backslash for LaTeX.
Source problem_source(std::istream& input, std::string name);

/// What a formula for a field or a coefficient may depend on.
inline constexpr unsigned space_and_time =
    equations::var_space | equations::var_grid | equations::var_t;

/// Whether the entry is an array or the name of a data file, and so is no formula.
inline bool is_data(const Entry& entry) {
  return entry.array != nullptr || names_data_file(entry.text);
}

/// Reads the entries of a document as formulas, and refuses them with their place.
class EntryReader {
 public:
  EntryReader(std::istream& input, std::filesystem::path path)
      : path_(std::move(path)), source_(problem_source(input, path_.string())) {}

  /// The names that are defined so far.
  equations::Scope scope;

  const std::filesystem::path& path() const { return path_; }
  const Source& source() const { return source_; }
  /// The data file that `entry` names.
  std::filesystem::path beside(const Entry& entry) const {
    return path_.parent_path() / entry.text;
  }
  /// What starts a message about `entry`.
  std::string origin_of(const Entry& entry) const { return file::origin_of(source_, entry); }

  [[noreturn]] void fail(const Entry& entry, std::string_view cause) const {
    throw InputError(origin_of(entry) + std::string(cause));
  }
  /// Adds the latest doubt about the formulas, which may be the true cause.
  [[noreturn]] void fail(Entry entry, const equations::FormulaError& error) const {
    entry.where = source_.within_string(entry.where, error.offset);
    const std::vector<std::string> doubts = scope.doubts->lines();
    fail(entry, error.what() + (doubts.empty() ? "" : ". Note that " + doubts.back()));
  }

  /// Runs `action`, and adds the place of `entry` to any error that it throws.
  template <class Action>
  std::invoke_result_t<Action> blame(const Entry& entry, const Action& action) const {
    try {
      return action();
    } catch (const equations::FormulaError& error) {
      fail(entry, error);
    } catch (const InputError& error) {
      fail(entry, error.what());
    }
  }

  /// A formula that may use these `variables`. `stream` selects the random numbers of noise().
  equations::Expression formula(const Entry& entry, unsigned variables,
                                const std::string& stream = "") const;
  double real(const Entry& entry) const;
  std::size_t count(const Entry& entry, std::string_view what) const;

 private:
  std::filesystem::path path_;
  Source source_;
};

}  // namespace phistep::detail::file
