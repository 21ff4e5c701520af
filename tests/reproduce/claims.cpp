#include <phistep/integrators/method.hpp>
#include <phistep/reproduce/experiments/stability.hpp>
#include <phistep/reproduce/golden_check.hpp>
#include <phistep/tests/reproduce/samples.hpp>
#include <phistep/tests/support/catch.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>

namespace phistep::test {
namespace {

using reproduce::Datasets;
using Falsifications = std::map<std::string, std::function<void(Datasets&)>>;

/// Each claim of `figure` has its expected verdict on `data`, and another once `data` is falsified.
void check_verdicts_flip(const std::string& figure, const Datasets& data,
                         const Falsifications& falsifications) {
  for (const auto& claim : figure_named(figure).claims) {
    INFO(claim.id << ": " << claim.judge(data).measured);
    CHECK(claim.judge(data).verdict == claim.expected);
    Datasets falsified = data;
    falsifications.at(claim.id)(falsified);
    CHECK(claim.judge(falsified).verdict != claim.expected);
  }
}

auto swap_zds(const reproduce::Setup& one, const reproduce::Setup& other) {
  return [=](Datasets& data) { std::swap(data.zds.at(one), data.zds.at(other)); };
}

auto set_zds(const reproduce::Setup& setup, std::size_t steps, double error) {
  return [=](Datasets& data) { data.zds.at(setup).at(steps).error = error; };
}

auto swap_maps(const reproduce::Window& one, const reproduce::Window& other) {
  return [=](Datasets& data) { std::swap(data.maps.at(one), data.maps.at(other)); };
}

auto fill_map(const reproduce::Window& window, double value) {
  return [=](Datasets& data) {
    auto& values = data.maps.at(window).amplification;
    std::fill(values.begin(), values.end(), value);
  };
}

}  // namespace

TEST_CASE("the verdicts on the ZDS solution and spectrum flip when their data are falsified") {
  Datasets data = compute_figures({"fig01", "fig07"}, {.zds_reference_steps = 30000});
  check_verdicts_flip(
      "fig01", data,
      {{"spectral-radius", [](Datasets& d) { d.zds_eigenvalues["none"][0] = Complex(0, 1158); }},
       {"erk4-corrupted",
        [](Datasets& d) { d.zds_histories["erk4"] = d.zds_histories["imrk4"]; }}});
  check_verdicts_flip(
      "fig07", data,
      {{"third-order-rotates", [](Datasets& d) { d.zds_eigenvalues["spectral:pi/32"][5] -= 1e-6; }},
       {"second-order-rotates-unevenly",
        [](Datasets& d) { d.zds_eigenvalues["laplacian:pi/4"] = d.zds_eigenvalues["none"]; }}});
}

TEST_CASE("the verdicts on convergence flip when their data are falsified") {
  const Datasets data = golden_datasets();
  const auto cure_erk4 = swap_zds({"erk4"}, {"erk4", "spectral:pi/128"});
  check_verdicts_flip("fig02", data,
                      {{"unmodified-near-rk4", cure_erk4},
                       {"erk4-tenfold", cure_erk4},
                       {"coarse-steps-fail", set_zds({"epbm5"}, 2310, 2)},
                       {"imrk4-order", swap_zds({"imrk4"}, {"erk4", "spectral:pi/32"})},
                       {"imrk4-full-range", [](Datasets& d) {
                          for (auto& entry : d.zds.at({"imrk4"})) entry.second.error = 9e-3;
                        }}});
  check_verdicts_flip(
      "fig08", data,
      {{"small-angle-helps", set_zds({"erk4", "spectral:pi/2048"}, 8111, 1)},
       {"convergence-restored", set_zds({"epbm5", "spectral:pi/128"}, 2310, std::nan(""))},
       {"more-rotation-harmless", set_zds({"erk4", "spectral:pi/32"}, 2310, 3e-5)},
       {"second-order-matches", set_zds({"esdc6", "laplacian:pi/16"}, 658, std::nan(""))},
       {"small-shift-too-weak", swap_zds({"erk4", "shift:1"}, {"erk4", "laplacian:pi/16"})},
       {"large-shift-costs-accuracy", swap_zds({"erk4", "shift:8"}, {"erk4", "laplacian:pi/16"})},
       {"shift-round-off-floor", [](Datasets& d) {
          for (auto& entry : d.zds) entry.second.at(100000).error = 1e-8;
        }}});
  const auto perfect_viscosity = [](Datasets& d) {
    d.zds[{"erk4", "hyper8:1e10"}] = d.zds[{"erk4", "spectral:pi/128"}];
  };
  check_verdicts_flip(
      "fig09", data,
      {{"hyper4-fails", swap_zds({"erk4", "hyper4:1e4"}, {"erk4", "hyper8:1e4"})},
       {"hyper6-marginal", set_zds({"erk4", "hyper6:1e6"}, 8111, 2)},
       {"hyper-needs-high-order", swap_zds({"erk4", "hyper4:1e4"}, {"erk4", "hyper8:1e4"})},
       {"hyper8-gamma-1e10", perfect_viscosity},
       {"hyper8-nearly-identical", perfect_viscosity},
       {"hyper-excess-keeps-order", set_zds({"erk4", "hyper4:1e10"}, 100000, 1e-4)},
       {"repartitioning-forgiving", swap_zds({"erk4", "spectral:pi/32"}, {"erk4", "shift:4"})}});
}

TEST_CASE("the verdicts on stability flip when their data are falsified", "[slow]") {
  const Datasets data = compute_figures({"fig03", "fig04", "fig05", "fig06"}, {.map_points = 121});
  const auto erk4 = [](const char* rho) { return reproduce::wide_windows(rho).front(); };
  check_verdicts_flip("fig03", data,
                      {{"regions-disconnected", swap_maps(erk4("0"), erk4("pi/2048"))},
                       {"regions-connect-at-1.01", fill_map(erk4("0"), 1.02)},
                       {"neutral-on-zero-line", fill_map(erk4("0"), 0.999)},
                       {"instability-fades", fill_map(erk4("0"), 1.001)}});
  check_verdicts_flip("fig04", data,
                      {{"small-angle-connects", swap_maps(erk4("0"), erk4("pi/2048"))},
                       {"zero-line-damped",
                        [](Datasets& d) {
                          for (auto& entry : d.maps) {
                            entry.second.amplification.assign(entry.second.amplification.size(),
                                                              0.9);
                          }
                        }},
                       {"damping-grows", swap_maps(erk4("pi/128"), erk4("pi/32"))}});
  check_verdicts_flip(
      "fig05", data,
      {{"large-angle-splits", fill_map({"erk4", "pi/4", 6, 3}, 1)},
       {"split-order",
        [](Datasets& d) { std::swap(d.split_angles["erk4"], d.split_angles["esdc6"]); }},
       {"split-needs-extreme-angle", [](Datasets& d) { d.split_angles["esdc6"].extended = 0.7; }}});
  const auto stable_imrk4 = fill_map({"imrk4", "pi/64", 6, 1}, 0.9);
  check_verdicts_flip("fig06", data,
                      {{"imrk4-destabilized", stable_imrk4}, {"imrk4-splits", stable_imrk4}});
}

TEST_CASE("the verdicts on KdV flip when their data are falsified", "[slow]") {
  const Datasets data = with_unmodified_kdv(golden_datasets());
  const auto spoil = [](const reproduce::Setup& setup, std::size_t time) {
    return [=](Datasets& d) { d.kdv.at(setup).errors.at(time) *= 10; };
  };
  check_verdicts_flip(
      "fig10", data,
      {{"kdv-stable-at-first", spoil({"esdc6"}, 0)},
       {"kdv-blow-up-times", [](Datasets& d) { d.kdv[{"erk4"}].blow_up_time = 70; }},
       {"kdv-blow-up-order", [](Datasets& d) { d.kdv[{"erk4"}].blow_up_time = HUGE_VAL; }},
       {"kdv-printed-delta", [](Datasets& d) { d.kdv_printed[{"erk4"}].samples.resize(50); }},
       {"kdv-no-accuracy-cost", spoil({"erk4", "shift:16"}, 1)},
       {"kdv-repartitionings-agree", spoil({"epbm5", "shift:16"}, 20)},
       {"kdv-accurate", [](Datasets& d) {
          for (auto& entry : d.kdv) entry.second.errors.back() = 1e-3;
        }}});
}

TEST_CASE("the verdict on KdV to t = 1000 flips when its data are falsified") {
  check_verdicts_flip("kdv_t1000", golden_datasets(),
                      {{"kdv-stable-to-1000", [](Datasets& d) {
                          d.kdv[{"epbm5", "shift:16"}].samples.pop_back();
                        }}});
}

TEST_CASE("the verdicts on other families flip when their data are falsified") {
  Datasets data;
  for (const Method& method : methods()) {
    data.zds[{method.name}][2310] = {2};
    data.zds[{method.name, "auto"}][2310] = {method.one_step ? 1e-3 : NAN};
  }
  const auto cure_all = [](Datasets& d) {
    for (auto& entry : d.zds) entry.second[2310] = {1e-3};
  };
  check_verdicts_flip("families", data,
                      {{"families-suffer-alike", cure_all}, {"families-cured", cure_all}});
}

TEST_CASE("the verdicts on splitting flip when their data are falsified") {
  const Datasets data = compute_figures({"splitting"}, {.zds_reference_steps = 60000,
                                                        .zds_budgets = {600, 2000, 2400, 4800},
                                                        .resonance_budget_limit = 0});
  check_verdicts_flip(
      "splitting", data,
      {{"splitting-cheaper",
        [](Datasets& d) {
          d.zds_work.at({"lawson87"})[1] = {13, 1e-9};
        }},
       {"splitting-resonates", [](Datasets& d) { d.zds_work.at({"blanes-moan6"}).erase(240); }}});
}

TEST_CASE("the verdicts on Parareal flip when their data are falsified") {
  const std::string angle = "spectral:pi/128";
  Datasets data;
  data.parareal = {{{"smooth", "none"}, {0.1, 1e-3, NAN}},
                   {{"smooth", angle}, {0.1, 1e-4, 3e-9}},
                   {{"mode45", angle}, {0.1, 1e-4, 3e-7}}};
  data.smooth_work[{"epbm7", angle}][1400] = {16848, 2e-9};
  data.smooth_work[{"pecec736", "auto"}][2000] = {6125, NAN};
  data.smooth_work[{"pec726", "auto"}][3000] = {6000, 1e-6};
  const auto set_last = [](const std::string& name, const std::string& stabilize, double error) {
    return [=](Datasets& d) { d.parareal.at({name, stabilize}).back() = error; };
  };
  check_verdicts_flip("parareal", data,
                      {{"parareal-diverges", set_last("smooth", "none", 2e-3)},
                       {"parareal-converges", set_last("mode45", angle, NAN)},
                       {"parareal-faster", [](Datasets& d) {
                          d.smooth_work[{"pec726", "auto"}][3000].error = 2e-9;
                        }}});
}

TEST_CASE("the verdicts on wave systems flip when their data are falsified") {
  Datasets data;
  for (const char* problem : {"Zakharov", "Boussinesq", "KP-II"}) {
    for (const char* stabilize : {"none", "spectral:pi/128", "auto"}) {
      data.wave_drifts[{problem, stabilize}] = {1e-8};
    }
  }
  data.wave_drifts[{"KP-II", "none"}] = {NAN};
  check_verdicts_flip("waves", data,
                      {{"waves-unstable",
                        [](Datasets& d) {
                          d.wave_drifts[{"KP-II", "none"}] = {2e-8};
                        }},
                       {"waves-cured", [](Datasets& d) {
                          d.wave_drifts[{"KP-II", "auto"}] = {NAN};
                        }}});
}

TEST_CASE("a claim holds partly only if some of its cases hold in full") {
  using reproduce::Verdict;
  const auto finding = [](bool control, bool first, bool second) {
    reproduce::Tally tally;
    tally.require("control", control, "0");
    tally.add("first", first, "1");
    tally.add("second", second, "2");
    return tally.finding();
  };
  CHECK(finding(true, true, true).verdict == Verdict::reproduced);
  CHECK(finding(true, true, false).verdict == Verdict::partly);
  CHECK(finding(true, true, false).measured == "Fails for second. control: 0; first: 1; second: 2");
  CHECK(finding(true, false, false).verdict == Verdict::not_reproduced);
  CHECK(finding(false, true, false).verdict == Verdict::not_reproduced);
  CHECK(finding(false, true, true).verdict == Verdict::not_reproduced);
  CHECK(reproduce::Tally().finding().verdict == Verdict::not_reproduced);
}

TEST_CASE("a control or one side of a comparison does not make a claim hold partly") {
  const auto verdict = [](const char* figure, const std::string& id, const Datasets& data) {
    const auto& claims = figure_named(figure).claims;
    const auto claim =
        std::find_if(claims.begin(), claims.end(), [&](const auto& one) { return one.id == id; });
    REQUIRE(claim != claims.end());
    return reproduce::to_text(claim->judge(data).verdict);
  };
  Datasets data = golden_datasets();
  for (const char* method : reproduce::paper_methods) {
    swap_zds({method}, {method, "spectral:pi/128"})(data);
  }
  CHECK(verdict("fig02", "unmodified-near-rk4", data) == "not reproduced");

  data = golden_datasets();
  swap_zds({"erk4", "hyper4:1e4"}, {"erk4", "hyper8:1e4"})(data);
  CHECK(verdict("fig09", "hyper-needs-high-order", data) == "not reproduced");

  data.split_angles = {{"epbm5", {0.9, 0.9}}, {"erk4", {0.6, 0.6}}, {"esdc6", {0.3, 0.3}}};
  CHECK(verdict("fig05", "split-order", data) == "not reproduced");
}

TEST_CASE("a region's reach follows chains of stable points but not the line k2 = 0") {
  studies::StabilityMap map{"erk4", 0, {0, 3, 4}, {-1, 1, 3}};
  map.amplification = {0.5, 0.5, 2, /**/ 0.5, 0.5, 2, /**/ 1.005, 0.5, 0.5, /**/ 0.5, 0.5, 0.5};
  CHECK(reproduce::reach(map) == 1);
  CHECK(reproduce::reach(map, 1.01) == 3);
}

TEST_CASE("claims and figures have distinct names") {
  std::set<std::string> names;
  for (const auto& figure : reproduce::all_figures()) {
    CHECK(names.insert(figure.name).second);
    for (const auto& claim : figure.claims) CHECK(names.insert(claim.id).second);
  }
}

}  // namespace phistep::test
