#include <phistep/reproduce/golden_check.hpp>
#include <phistep/reproduce/report/report.hpp>
#include <phistep/reproduce/reproduce.hpp>
#include <phistep/studies/plot/gnuplot.hpp>
#include <phistep/tests/reproduce/samples.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <nlohmann/json.hpp>

#include <cstdlib>
#include <map>
#include <set>

namespace phistep::test {
namespace {

namespace fs = std::filesystem;

/// Hides gnuplot while it lives, which also makes a report quick.
class WithoutGnuplot {
 public:
  WithoutGnuplot() {
    if (const char* path = std::getenv("PATH")) path_ = path;
    setenv("PATH", "/nonexistent", 1);
  }
  WithoutGnuplot(const WithoutGnuplot&) = delete;
  WithoutGnuplot& operator=(const WithoutGnuplot&) = delete;
  ~WithoutGnuplot() { setenv("PATH", path_.c_str(), 1); }

 private:
  std::string path_;
};

/// Counts its tasks without running them, and may play a process that is not the leader.
struct CountingExecutor : studies::Executor {
  std::vector<studies::Payload> run(std::span<const studies::Task> tasks,
                                    const studies::TaskListener& /*listener*/) override {
    count += tasks.size();
    return std::vector<studies::Payload>(tasks.size());
  }
  bool is_leader() const override { return leader; }
  unsigned workers() const override { return 1; }

  std::size_t count = 0;
  bool leader = true;
};

bool make(const std::vector<std::string>& names, const fs::path& folder, unsigned threads = 2) {
  return reproduce::reproduce_at(miniature(), names, folder,
                                 *studies::make_thread_executor(threads));
}

std::map<std::string, std::string> checksums(const fs::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    files[entry.path().filename()] = reproduce::file_sha256(entry.path());
  }
  return files;
}

std::set<std::string> attribute_values(const std::string& page, const std::string& attribute) {
  const std::string opening = ' ' + attribute + "=\"";
  std::set<std::string> values;
  for (auto at = page.find(opening); at != std::string::npos; at = page.find(opening, at)) {
    at += opening.size();
    values.insert(page.substr(at, page.find('"', at) - at));
  }
  return values;
}

/// Every link and image resolves within the folder, and every file of the folder is linked.
void check_links(const fs::path& folder) {
  const std::string page = read_text(folder / "index.html");
  const auto anchors = attribute_values(page, "id");
  auto targets = attribute_values(page, "href");
  targets.merge(attribute_values(page, "src"));
  const auto files = checksums(folder);
  for (const auto& target : targets) {
    INFO(target);
    CHECK((target.starts_with('#') ? anchors.contains(target.substr(1)) : files.contains(target)));
  }
  for (const auto& [name, checksum] : files) {
    INFO(name);
    CHECK((name == "index.html" || targets.contains(name)));
  }
}

void check_manifest(const fs::path& folder) {
  const auto manifest = nlohmann::json::parse(read_text(folder / "manifest.json"));
  auto files = checksums(folder);
  files.erase("manifest.json");
  CHECK(manifest.at("files").get<std::map<std::string, std::string>>() == files);
  for (const char* key : {"commit", "compiler", "flags", "cpu"}) {
    CHECK_FALSE(manifest.at(key).get<std::string>().empty());
  }
  for (const auto& version : manifest.at("libraries")) {
    CHECK_FALSE(version.get<std::string>().empty());
  }
}

}  // namespace

TEST_CASE("every link and image of the full page resolves wherever the folder is moved", "[slow]") {
  REQUIRE(studies::gnuplot_version());
  const Scratch scratch;
  const fs::path made = scratch.path() / "it's a \"new\" `folder` <here>";
  CHECK_FALSE(make({}, made));  // A miniature lacks most of the golden rows.
  const fs::path moved = scratch.path() / "moved";
  fs::rename(made, moved);
  check_links(moved);
  check_manifest(moved);

  const std::string page = read_text(moved / "index.html");
  CHECK(attribute_values(page, "src").size() == reproduce::figure_names().size());
  CHECK(contains(page, "is missing"));
  CHECK(contains(page, "11 × 11 points"));  // Captions follow what ran.
  for (const auto& claim : nlohmann::json::parse(read_text(moved / "claims.json"))) {
    for (const char* key : {"id", "figure", "claim", "measured", "verdict"}) {
      CHECK_FALSE(claim.at(key).get<std::string>().empty());
    }
  }
}

TEST_CASE("files are the same whatever the threads and whether figures are made alone", "[slow]") {
  const WithoutGnuplot hidden;
  const Scratch together;
  make({}, together.path(), 3);
  const Scratch alone;
  for (const auto& figure : reproduce::figure_names()) make({figure.name}, alone.path(), 1);
  CHECK(checksums(alone.path()) == checksums(together.path()));
}

TEST_CASE("without gnuplot the data and verdicts are still written") {
  const WithoutGnuplot hidden;
  const Scratch scratch;
  CHECK(make({"fig07"}, scratch.path()));
  CHECK(contains(read_text(scratch / "index.html"), "apt-get install gnuplot"));
  CHECK(read_text(scratch / "fig07_zds_spectrum.csv").starts_with("stabilize,k,re,im\nnone,"));
  CHECK(nlohmann::json::parse(read_text(scratch / "claims.json")).at(0).at("verdict") ==
        "reproduced");
  check_links(scratch.path());
  check_manifest(scratch.path());
}

TEST_CASE("a report keeps its other sections only while their files are intact") {
  const WithoutGnuplot hidden;
  const Scratch scratch;
  make({"fig06", "fig07"}, scratch.path());
  const auto before = checksums(scratch.path());
  const auto sections_after = [&](const std::string& name, const std::string& bytes) {
    scratch.write(name, bytes);
    make({"fig07"}, scratch.path());
    return reproduce::read_sections(scratch.path()).size();
  };
  CHECK(sections_after("fig07_zds_spectrum.csv", "spoilt") == 2);
  CHECK(checksums(scratch.path()) == before);
  CHECK(sections_after("fig06_imex_stability.npz", "spoilt") == 1);
  CHECK_FALSE(contains(read_text(scratch / "index.html"), "fig06"));
  CHECK(sections_after("manifest.json", "{\"figures\": [3") == 1);
}

TEST_CASE("the page tells golden checks from consistency, and reads checks that do not say") {
  reproduce::Section section{"fig03", "Figure 3", "Title"};
  section.checks = {{"values", true, "2 agree", "the paper"},
                    {"maps", true, "3 agree", std::string(reproduce::against_itself)}};
  const Scratch scratch;
  reproduce::write_report(scratch.path(), {section}, {});
  const std::string page = read_text(scratch / "index.html");
  CHECK(contains(page, "Golden check</dt><dd>values, against the paper: 2 agree"));
  CHECK(contains(page, "Consistency</dt><dd>maps, against phistep itself: 3 agree"));

  auto manifest = nlohmann::json::parse(read_text(scratch / "manifest.json"));
  manifest.at("figures").at(0).at("checks").at(0).erase("against");
  scratch.write("manifest.json", manifest.dump());
  const auto checks = reproduce::read_sections(scratch.path()).at(0).checks;
  CHECK(reproduce::describe(checks.at(0)) == "values: 2 agree");
  CHECK(checks.at(1).against == reproduce::against_itself);
}

TEST_CASE("a section made by another build says so and its text stays text") {
  reproduce::Section section{"fig01", "Figure 1", "<b>'title'</b> & {}"};
  section.environment.commit = "0123abc";
  const std::string page = reproduce::render_page({section}, reproduce::build_environment());
  CHECK(contains(page, "commit 0123abc"));
  CHECK(contains(page, "&#60;b&#62;&#39;title&#39;&#60;/b&#62; &#38; {}"));
}

TEST_CASE("an unexpected verdict is a failure") {
  reproduce::Section section{"fig09", "Figure 9", "Title"};
  section.judgements.push_back({.id = "claim", .verdict = "partly", .expected = "partly"});
  CHECK(reproduce::failures({section}).empty());
  section.judgements.back().verdict = "reproduced";
  CHECK(reproduce::failures({section}).size() == 1);
}

TEST_CASE("the paper's claims are counted apart from those beyond it") {
  reproduce::Section paper{"fig09", "Figure 9", "Title"};
  paper.judgements = {{.verdict = "reproduced"}, {.verdict = "not reproduced"}};
  reproduce::Section beyond{"families", "Beyond the paper", "Title"};
  beyond.judgements = {{.verdict = "reproduced"}};
  const std::vector<std::string> counts{
      "2 claims of the paper: 1 reproduced, 0 partly, 1 not reproduced.",
      "1 claim beyond the paper: 1 reproduced, 0 partly, 0 not reproduced."};
  CHECK(reproduce::count_verdicts({paper, beyond}) == counts);
  CHECK(reproduce::count_verdicts({beyond}) == std::vector{counts[1]});

  const Scratch scratch;
  reproduce::write_report(scratch.path(), {paper, beyond}, {});
  const std::string page = read_text(scratch / "index.html");
  for (const auto& line : counts) CHECK(contains(page, line));
  CHECK(contains(page, std::string(reproduce::verdict_rule)));
  const auto claims = nlohmann::json::parse(read_text(scratch / "claims.json"));
  CHECK(claims.at(1).at("in_paper") == true);
  CHECK(claims.at(2).at("in_paper") == false);
}

TEST_CASE("the checksum is SHA-256") {
  const Scratch scratch;
  // The example of FIPS 180.
  CHECK(reproduce::file_sha256(scratch.write("abc", "abc")) ==
        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST_CASE("a figure has several names and an unknown one gets a suggestion") {
  for (const char* name : {"fig02", "fig2", "2", "02", "fig02_zds_convergence"}) {
    CHECK(figure_named(name).name == "fig02");
  }
  CHECK(figure_named("10").name == "fig10");
  CHECK(reproduce::select_figures(std::vector<std::string>{"3", "1", "fig03"}).size() == 2);
  CHECK(contains(message_of<InputError>([] { figure_named("kdv_t100"); }), "'kdv_t1000'"));
  CHECK(contains(message_of<InputError>([] { figure_named("11"); }), "unknown figure"));
}

TEST_CASE("a bad name or folder is refused before any computing") {
  const Scratch scratch;
  CountingExecutor executor;
  const std::vector<std::string> names{"fig02", "fig99"};
  CHECK_THROWS_AS(reproduce::reproduce(names, scratch / "new", executor), InputError);
  CHECK_FALSE(fs::exists(scratch / "new"));
  CHECK_THROWS_AS(reproduce::reproduce({}, scratch.write("file", "") + "/results", executor),
                  std::system_error);
  CHECK(executor.count == 0);
}

TEST_CASE("shared runs are computed once and only the leader writes") {
  const Scratch scratch;
  const auto tasks_of = [&](const std::vector<std::string>& names) {
    CountingExecutor executor;
    executor.leader = false;
    reproduce::reproduce_at(miniature(), names, scratch / "results", executor);
    return executor.count;
  };
  CHECK(tasks_of({"fig03", "fig04"}) == tasks_of({"fig04"}));
  CHECK(tasks_of({"fig10", "kdv_t1000"}) == tasks_of({"fig10"}));
  CHECK_FALSE(fs::exists(scratch / "results"));
}

}  // namespace phistep::test
