#include <phistep/reproduce/golden_check.hpp>
#include <phistep/tests/reproduce/samples.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>

#include <cmath>
#include <map>

namespace phistep::test {
namespace {

/// What the golden checks of a figure object to; empty if they pass.
std::string objections(const std::string& figure, const reproduce::Datasets& data) {
  std::string text;
  for (const auto& check : figure_named(figure).check(data)) {
    if (!check.passed) text += check.detail + '\n';
  }
  return text;
}

}  // namespace

TEST_CASE("each kind of ZDS point has its own tolerance") {
  reproduce::Datasets data = golden_datasets();
  const auto passes = [&](const reproduce::Setup& setup, std::size_t steps, double error) {
    reproduce::Datasets changed = data;
    changed.zds.at(setup).at(steps).error = error;
    return objections("fig02", changed).empty();
  };
  const double pinned = data.zds.at({"imrk4"}).at(2310).error;
  CHECK(passes({"imrk4"}, 2310, 1.04 * pinned));
  CHECK_FALSE(passes({"imrk4"}, 2310, 1.06 * pinned));
  CHECK_FALSE(passes({"imrk4"}, 2310, 0.94 * pinned));
  CHECK_FALSE(passes({"imrk4"}, 2310, std::nan("")));
  const double seeded = data.zds.at({"esdc6"}).at(8111).error;
  CHECK(passes({"esdc6"}, 8111, 29 * seeded));
  CHECK_FALSE(passes({"esdc6"}, 8111, 31 * seeded));
  CHECK_FALSE(passes({"esdc6"}, 8111, seeded / 31));
  CHECK(passes({"rk4"}, 100000, 1.9e-8));
  CHECK_FALSE(passes({"rk4"}, 100000, 2.1e-8));
  CHECK_FALSE(passes({"rk4"}, 100000, std::nan("")));
  CHECK(passes({"erk4"}, 100, std::nan("")));
  CHECK_FALSE(passes({"erk4"}, 100, 0.019));
}

TEST_CASE("the golden check counts the errors it holds to 5 % apart from those it only bounds") {
  std::map<std::string, int> kinds;
  for (const Row& row : golden_rows("zds_errors.csv")) {
    if (row.text("stabilize") == "none") ++kinds[row.text("kind")];
  }
  const auto count = [&](const char* kind) { return std::to_string(kinds.at(kind)); };
  const reproduce::Datasets data = golden_datasets();
  const reproduce::Check zds = figure_named("fig02").check(data).back();
  CHECK(zds.against == "the second implementation");
  CHECK(zds.detail == count("pinned") + " within 5 %; only bounded: " + count("lost") +
                          " above 0.02 or not finite, " + count("floor") + " below 2×10⁻⁸, " +
                          count("seeded") + " within a factor of 30");
  CHECK(reproduce::check_kdv_errors(data).detail ==
        "159 within 5 % + 10⁻⁶; only bounded: 66 above 0.25");
}

TEST_CASE("a map is checked against phistep itself, apart from the golden amplifications") {
  reproduce::Datasets data = compute_figures({"fig06"}, miniature());
  for (double& value : data.maps.begin()->second.amplification) value *= 2;
  const auto checks = figure_named("fig06").check(data);
  REQUIRE(checks.size() == 2);
  int rows = 0;
  for (const Row& row : golden_rows("stability.csv")) rows += row.text("method") == "imrk4" ? 1 : 0;
  CHECK(checks[0].against == "the authors' code");
  CHECK(checks[0].detail == std::to_string(rows) + " within a relative 10⁻⁹");
  CHECK(checks[1].against == reproduce::against_itself);
  CHECK_FALSE(checks[1].passed);
}

TEST_CASE("the golden check names a missing ZDS point or curve and a wrong reference") {
  reproduce::Datasets data = golden_datasets();
  for (const char* figure : {"fig02", "fig08", "fig09"}) CHECK(objections(figure, data).empty());
  data.zds.at({"erk4", "hyper6:1e4"}).erase(658);
  CHECK(contains(objections("fig09", data), "erk4 hyper6:1e4 at 658 steps (pinned) is missing"));
  data.zds.erase({"epbm5", "shift:2"});
  CHECK(contains(objections("fig08", data), "12 of 480 disagree"));
  data.zds_reference[7] += 2e-9;
  CHECK(contains(objections("fig02", data), "1 of 128 disagree"));
}

TEST_CASE("the golden check fails on falsified or missing KdV data") {
  reproduce::Datasets data = golden_datasets();
  REQUIRE(objections("fig10", data).empty());
  REQUIRE(objections("kdv_t1000", data).empty());
  auto& run = data.kdv.at({"esdc6", "shift:16"});
  SECTION("an error") {
    run.errors.back() *= 1.06;
    CHECK(contains(objections("fig10", data), "esdc6 shift:16 at t = 160"));
  }
  SECTION("a run that ends early") {
    run.errors.pop_back();
    run.samples.pop_back();
    CHECK(contains(objections("fig10", data), "is missing"));
    CHECK(contains(objections("kdv_t1000", data), "is missing"));
  }
  SECTION("a peak") {
    run.samples[300].max_abs = 2.9;
    CHECK(contains(objections("kdv_t1000", data), "kdv_max_abs is 2.9"));
  }
  SECTION("a blow-up time") {
    data.kdv.at({"erk4"}).blow_up_time = 62;
    CHECK(contains(objections("fig10", data), "kdv_blow_up_time_erk4 is 62"));
  }
}

TEST_CASE("the golden check fails on a falsified map or spectral radius") {
  reproduce::Datasets data = compute_figures({"fig03"}, miniature());
  REQUIRE(objections("fig03", data).empty());
  for (double& value : data.maps.begin()->second.amplification) value *= 1 + 1e-8;
  CHECK(contains(objections("fig03", data), "disagree"));
  data.maps.erase(data.maps.begin());
  CHECK(contains(objections("fig03", data), "is missing"));

  CHECK(reproduce::check_spectral_radius(23.1525).passed);
  CHECK_FALSE(reproduce::check_spectral_radius(23.1526).passed);
  CHECK(reproduce::check_fields("zds").passed);
  CHECK_FALSE(reproduce::check_fields("no such problem").passed);
}

}  // namespace phistep::test
