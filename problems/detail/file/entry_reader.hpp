#pragma once

#include <phistep/equations/parsing/scope.hpp>
#include <phistep/problems/detail/file/document.hpp>

#include <filesystem>
#include <string>
#include <type_traits>

namespace phistep::detail::file {

/// What a formula for a field or a coefficient may depend on.
inline constexpr unsigned space_and_time =
    equations::var_space | equations::var_grid | equations::var_t;

/// Reads the entries of a document as formulas, and refuses them with their place.
class EntryReader {
 public:
  EntryReader(std::istream& input, std::filesystem::path path)
      : path_(std::move(path)), source_(input, path_.string()) {}

  /// The names that are defined so far.
  equations::Scope scope;

  const std::filesystem::path& path() const { return path_; }
  const Source& source() const { return source_; }
  /// The data file that `entry` names.
  std::filesystem::path beside(const Entry& entry) const {
    return path_.parent_path() / entry.text;
  }
  /// What starts a message about `entry`.
  std::string origin_of(const Entry& entry) const;
  [[noreturn]] void fail(const Entry& entry, std::string_view cause) const {
    source_.fail(entry.where, cause);
  }
  [[noreturn]] void fail(const Entry& entry, const equations::FormulaError& error) const {
    source_.fail(source_.within_string(entry.where, error.offset), error.what());
  }

  /// Runs `action`, and gives any complaint of its the place of `entry`.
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

  /// `stream` is as Scope::noise_stream.
  equations::Expression formula(const Entry& entry, unsigned variables,
                                const std::string& stream = "") const;
  double real(const Entry& entry) const;
  std::size_t count(const Entry& entry, std::string_view what) const;

 private:
  std::filesystem::path path_;
  Source source_;
};

}  // namespace phistep::detail::file
