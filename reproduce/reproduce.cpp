#include <phistep/arrays/writing/npz.hpp>
#include <phistep/reproduce/figure.hpp>
#include <phistep/reproduce/report/report.hpp>
#include <phistep/reproduce/reproduce.hpp>
#include <phistep/studies/plot/gnuplot.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <cstdio>
#include <mutex>
#include <thread>

namespace phistep::reproduce {
namespace {

namespace fs = std::filesystem;

/// Each picture being drawn takes up to 100 MB, so more cores do not get more of them.
constexpr unsigned most_writers = 4;

void prepare_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) detail::throw_file_error("create the folder", folder, error.value());
  for (const char* name : {"index.html", "claims.json", "manifest.json"}) {
    detail::require_writable(folder / name);
  }
}

/// Returns the file's name.
std::string write_data(const DataFile& file, const fs::path& folder) {
  if (const auto* table = std::get_if<studies::Table>(&file.content)) {
    detail::write_file(folder / (file.stem + ".csv"), studies::to_csv(*table));
    return file.stem + ".csv";
  }
  std::vector<studies::NamedArray> arrays;
  for (const Array& array : std::get<std::vector<Array>>(file.content)) {
    arrays.push_back({array.name, array.shape, array.values});
  }
  studies::write_npz(folder / (file.stem + ".npz"), arrays);
  return file.stem + ".npz";
}

/// A PNG, and an SVG too of a sheet that is all lines. Returns the files' names.
std::vector<std::string> write_pictures(const studies::Sheet& sheet, const std::string& stem,
                                        const fs::path& folder) {
  std::vector<std::string> names{stem + ".png"};
  const auto has_image = [](const studies::Panel& panel) { return panel.image.has_value(); };
  if (std::none_of(sheet.panels.begin(), sheet.panels.end(), has_image)) {
    names.push_back(stem + ".svg");
  }
  for (const auto& name : names) studies::draw(sheet, folder / name);
  return names;
}

void judge(const Figure& figure, const Datasets& data, Section& section) {
  section.caption = figure.caption(data);
  for (const Claim& claim : figure.claims) {
    const Finding finding = claim.judge(data);
    section.judgements.push_back({claim.id, figure.name, claim.statement, claim.criterion,
                                  finding.measured, std::string(to_text(finding.verdict)),
                                  std::string(to_text(claim.expected))});
  }
  if (figure.check) section.checks = figure.check(data);
}

/// Writes the figures' data and pictures, on this process's threads.
std::vector<Section> make_sections(std::span<const Figure* const> figures, const Datasets& data,
                                   const fs::path& folder, const Environment& environment,
                                   unsigned threads) {
  std::vector<Section> sections;
  for (const Figure* figure : figures) {
    sections.push_back({.name = figure->name,
                        .heading = figure->heading,
                        .title = figure->title,
                        .environment = environment});
  }
  std::mutex mutex;
  const auto record = [&](Section& section, const std::string& name) {
    const std::string checksum = file_sha256(folder / name);
    const std::lock_guard lock(mutex);
    section.files[name] = checksum;
  };
  std::vector<studies::Task> jobs;
  const auto add_picture = [&](Section& section, const std::string& stem, auto sheet) {
    jobs.push_back({1, [&, stem, sheet, target = &section] {
                      for (const auto& name : write_pictures(sheet(data), stem, folder)) {
                        record(*target, name);
                      }
                      return studies::Payload();
                    }});
  };
  for (std::size_t i = 0; i < figures.size(); ++i) {
    // The data go first, so that they are there even if gnuplot fails.
    jobs.push_back({2, [&, i] {
                      for (const DataFile& file : figures[i]->files(data)) {
                        record(sections[i], write_data(file, folder));
                      }
                      judge(*figures[i], data, sections[i]);
                      return studies::Payload();
                    }});
    if (!environment.libraries.contains("gnuplot")) continue;
    sections[i].picture = figures[i]->stem + ".png";
    add_picture(sections[i], figures[i]->stem, figures[i]->sheet);
    if (figures[i]->summary) {
      add_picture(sections[i], figures[i]->name + "_summary", figures[i]->summary);
    }
  }
  studies::run_with_progress(*studies::make_thread_executor(threads), jobs);
  return sections;
}

bool is_intact(const Section& section, const fs::path& folder) {
  return std::all_of(section.files.begin(), section.files.end(), [&](const auto& file) {
    const fs::path path = folder / file.first;
    return path.filename() == file.first && fs::is_regular_file(path) &&
           file_sha256(path) == file.second;
  });
}

/// Writes the report of `made`, keeping the other sections of the one already in `folder`.
void update_report(const fs::path& folder, const std::vector<Section>& made,
                   const Environment& environment) {
  // Figures made at once, as by `make -j fig02 fig08`, take turns. Not every file system can lock.
  const detail::File lock(open(folder.c_str(), O_RDONLY | O_CLOEXEC), folder);
  flock(lock.descriptor(), LOCK_EX);

  const std::vector<Section> earlier = read_sections(folder);
  std::vector<Section> sections;
  for (const Figure& figure : all_figures()) {
    const auto is_it = [&](const Section& section) { return section.name == figure.name; };
    const auto fresh = std::find_if(made.begin(), made.end(), is_it);
    const auto old = std::find_if(earlier.begin(), earlier.end(), is_it);
    if (fresh != made.end()) {
      sections.push_back(*fresh);
    } else if (old != earlier.end() && is_intact(*old, folder)) {
      sections.push_back(*old);
    } else if (old != earlier.end()) {
      fmt::print(stderr,
                 "The files of {0} have changed, so it leaves the report; `phistep reproduce {0}` "
                 "brings it back.\n",
                 figure.name);
    }
  }
  write_report(folder, sections, environment);
}

/// Returns whether all is as expected.
bool print_summary(const std::vector<Section>& sections, const fs::path& folder) {
  for (const Section& section : sections) {
    fmt::print(stderr, "{}: {}\n", section.heading, section.title);
    for (const Judgement& judgement : section.judgements) {
      fmt::print(stderr, "  {:<15} {}\n", judgement.verdict, judgement.claim);
    }
  }
  fmt::print(stderr, "\n");
  for (const auto& line : count_verdicts(sections)) fmt::print(stderr, "{}\n", line);
  const std::vector<std::string> lines = failures(sections);
  for (const auto& line : lines) fmt::print(stderr, "FAILED {}\n", line);
  if (lines.empty()) fmt::print(stderr, "{}\n", describe_success(sections));
  fmt::print(stderr, "Report: {}\n", fs::absolute(folder / "index.html").string());
  return lines.empty();
}

}  // namespace

bool reproduce_at(const Sizes& sizes, std::span<const std::string> names, const fs::path& folder,
                  studies::Executor& executor) {
  const std::vector<const Figure*> figures = select_figures(names);
  if (executor.is_leader()) prepare_folder(folder);
  const Datasets data = compute(figures, sizes, executor);
  if (!executor.is_leader()) return true;

  Environment environment = build_environment();
  if (const auto version = studies::gnuplot_version()) {
    environment.libraries["gnuplot"] = *version;
  } else {
    fmt::print(stderr, "The report has no pictures: {}\n", studies::gnuplot_advice);
  }
  const unsigned threads =
      std::min({executor.workers(), std::thread::hardware_concurrency(), most_writers});
  const std::vector<Section> sections = make_sections(figures, data, folder, environment, threads);
  update_report(folder, sections, environment);
  return print_summary(sections, folder);
}

bool reproduce(std::span<const std::string> figures, const fs::path& folder,
               studies::Executor& executor) {
  return reproduce_at(Sizes{}, figures, folder, executor);
}

std::vector<FigureName> figure_names() {
  std::vector<FigureName> names;
  for (const Figure& figure : all_figures()) names.push_back({figure.name, figure.title});
  return names;
}

}  // namespace phistep::reproduce
