#pragma once

#include <phistep/reproduce/golden_check.hpp>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace phistep::reproduce {

/// What made the results.
struct Environment {
  std::string version;
  std::string commit;
  std::string compiler;
  std::string flags;
  std::string cpu;
  /// Versions by name.
  std::map<std::string, std::string> libraries;

  bool operator==(const Environment&) const = default;
};

/// A claim with its finding, as claims.json has it.
struct Judgement {
  std::string id;
  std::string figure;
  std::string claim;
  std::string criterion;
  std::string measured;
  std::string verdict;
  std::string expected;
};

/// A figure as it stands in the results folder.
struct Section {
  std::string name;
  std::string heading;
  std::string title;
  std::string caption{};
  /// The file that the page shows; empty without gnuplot.
  std::string picture{};
  /// The SHA-256 of each file, by name.
  std::map<std::string, std::string> files{};
  std::vector<Judgement> judgements{};
  std::vector<Check> checks{};
  Environment environment{};
};

/// Without gnuplot, which is no library of the build.
Environment build_environment();

std::string file_sha256(const std::filesystem::path& path);

/// The sections of the report in `folder`; none if it has no manifest that can be read.
std::vector<Section> read_sections(const std::filesystem::path& folder);

/// Writes index.html, claims.json and manifest.json.
void write_report(const std::filesystem::path& folder, const std::vector<Section>& sections,
                  const Environment& environment);

/// index.html. It needs no network and no script, and its links are relative.
std::string render_page(const std::vector<Section>& sections, const Environment& environment);

/// A sentence for the paper's claims, such as "7 claims of the paper: 4 reproduced, 2 partly, 1 not
/// reproduced.", and one for those beyond it; each only if there are such claims.
std::vector<std::string> count_verdicts(const std::vector<Section>& sections);

/// What was compared with what, and how it came out.
std::string describe(const Check& check);

/// What to say if there are no failures().
std::string describe_success(const std::vector<Section>& sections);

/// One line for each failed golden check and each unexpected verdict.
std::vector<std::string> failures(const std::vector<Section>& sections);

}  // namespace phistep::reproduce
