#include <phistep/reproduce/figure.hpp>
#include <phistep/reproduce/report/report.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>

namespace phistep::reproduce {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Environment, version, commit, compiler, flags, cpu, libraries)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Judgement, id, figure, claim, criterion, measured, verdict,
                                   expected)

void to_json(nlohmann::json& json, const Check& check) {
  json = {{"subject", check.subject},
          {"passed", check.passed},
          {"detail", check.detail},
          {"against", check.against}};
}

void from_json(const nlohmann::json& json, Check& check) {
  json.at("subject").get_to(check.subject);
  json.at("passed").get_to(check.passed);
  json.at("detail").get_to(check.detail);
  check.against = json.value("against", "");
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Section, name, heading, title, caption, picture, files,
                                   judgements, checks, environment)

namespace {

void write_json(const std::filesystem::path& path, const nlohmann::json& json) {
  detail::write_file(path,
                     json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n');
}

/// Looked up, because the manifests of earlier releases do not say.
bool is_in_paper(const Section& section) {
  return std::any_of(all_figures().begin(), all_figures().end(), [&](const Figure& figure) {
    return figure.name == section.name && figure.in_paper;
  });
}

}  // namespace

std::vector<Section> read_sections(const std::filesystem::path& folder) {
  try {
    return nlohmann::json::parse(std::ifstream(folder / "manifest.json"))
        .at("figures")
        .get<std::vector<Section>>();
  } catch (const nlohmann::json::exception&) {
    return {};
  }
}

void write_report(const std::filesystem::path& folder, const std::vector<Section>& sections,
                  const Environment& environment) {
  auto judgements = nlohmann::json::array();
  std::map<std::string, std::string> files;
  for (const Section& section : sections) {
    for (const Judgement& judgement : section.judgements) {
      judgements.emplace_back(judgement)["in_paper"] = is_in_paper(section);
    }
    files.insert(section.files.begin(), section.files.end());
  }
  write_json(folder / "claims.json", judgements);
  detail::write_file(folder / "index.html", render_page(sections, environment));
  for (const char* name : {"claims.json", "index.html"}) files[name] = file_sha256(folder / name);

  nlohmann::json manifest = environment;
  manifest["checksum"] = "sha256";
  manifest["files"] = files;
  manifest["figures"] = sections;
  write_json(folder / "manifest.json", manifest);
}

std::vector<std::string> count_verdicts(const std::vector<Section>& sections) {
  std::vector<std::string> lines;
  for (const bool in_paper : {true, false}) {
    std::vector<std::string> verdicts;
    for (const Section& section : sections) {
      if (is_in_paper(section) != in_paper) continue;
      for (const Judgement& judgement : section.judgements) verdicts.push_back(judgement.verdict);
    }
    if (verdicts.empty()) continue;
    std::vector<std::string> counts;
    for (const Verdict verdict : {Verdict::reproduced, Verdict::partly, Verdict::not_reproduced}) {
      const auto count = std::count(verdicts.begin(), verdicts.end(), to_text(verdict));
      counts.push_back(fmt::format("{} {}", count, to_text(verdict)));
    }
    lines.push_back(fmt::format("{} claim{} {} the paper: {}.", verdicts.size(),
                                verdicts.size() == 1 ? "" : "s", in_paper ? "of" : "beyond",
                                fmt::join(counts, ", ")));
  }
  return lines;
}

std::string describe(const Check& check) {
  return fmt::format("{}{}{}: {}", check.subject, check.against.empty() ? "" : ", against ",
                     check.against, check.detail);
}

std::string describe_success(const std::vector<Section>& sections) {
  const bool checked = std::any_of(sections.begin(), sections.end(),
                                   [](const Section& section) { return !section.checks.empty(); });
  return checked ? "The golden check passed, and every verdict is the expected one."
                 : "Every verdict is the expected one. There are no golden values for these data.";
}

std::vector<std::string> failures(const std::vector<Section>& sections) {
  std::vector<std::string> lines;
  for (const Section& section : sections) {
    for (const Check& check : section.checks) {
      if (check.passed) continue;
      lines.push_back(fmt::format("{}: check of {}", section.name, describe(check)));
    }
    for (const Judgement& judgement : section.judgements) {
      if (judgement.verdict == judgement.expected) continue;
      lines.push_back(fmt::format("{}: the verdict on {} is '{}', but '{}' is expected ({})",
                                  section.name, judgement.id, judgement.verdict, judgement.expected,
                                  judgement.measured));
    }
  }
  return lines;
}

}  // namespace phistep::reproduce
