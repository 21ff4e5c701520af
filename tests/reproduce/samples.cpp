#include <phistep/reproduce/experiments/kdv.hpp>
#include <phistep/tests/reproduce/samples.hpp>
#include <phistep/tests/support/golden.hpp>

#include <cmath>

namespace phistep::test {

reproduce::Sizes miniature() {
  return {.zds_steps = {100, 351},
          .zds_reference_steps = 15000,
          .zds_picture_steps = 800,
          .family_steps_limit = 100,
          .map_points = 11,
          .kdv_end = 0.4,
          .kdv_steps = 400,
          .waves_end = 0.5,
          .zds_budgets = {300, 600},
          .resonance_budget_limit = 320,
          .parareal = {.points = 256,
                       .end = 0.5,
                       .slices = 40,
                       .fine_steps = 2,
                       .iterations = 2,
                       .reference_steps = 20,
                       .serial_budgets = {120, 240}}};
}

const reproduce::Figure& figure_named(const std::string& name) {
  return *reproduce::select_figures(std::vector{name}).front();
}

reproduce::Datasets compute_figures(const std::vector<std::string>& names,
                                    const reproduce::Sizes& sizes) {
  return reproduce::compute(reproduce::select_figures(names), sizes,
                            *studies::make_thread_executor(2));
}

reproduce::Datasets golden_datasets() {
  reproduce::Datasets data;
  for (const Row& row : golden_rows("zds_t40.csv")) {
    data.zds_reference.emplace_back(row.number("u_re"), row.number("u_im"));
  }
  for (const Row& row : golden_rows("zds_errors.csv")) {
    const auto steps = static_cast<std::size_t>(row.number("steps"));
    data.zds[{row.text("method"), row.text("stabilize")}][steps] = {row.number("error")};
  }
  for (const Row& row : golden_rows("kdv_errors.csv")) {
    auto& run = data.kdv[{row.text("method"), row.text("stabilize")}];
    run.blow_up_time = HUGE_VAL;
    run.errors.push_back(row.number("error"));
    run.samples.resize(reproduce::kdv_long_samples + 1, {2.5, 1e-9, {0, 1, 1}});
  }
  for (const Row& row : golden_rows("scalars.csv")) {
    for (const std::string method : reproduce::paper_methods) {
      if (row.text("quantity") != "kdv_blow_up_time_" + method) continue;
      data.kdv[{method}].blow_up_time = row.number("value");
    }
  }
  return data;
}

reproduce::Datasets with_unmodified_kdv(const reproduce::Datasets& golden) {
  reproduce::TaskList plan(golden.sizes);
  reproduce::plan_kdv_reference(plan);
  for (const char* method : reproduce::paper_methods) {
    reproduce::plan_kdv_run(plan, {method}, reproduce::kdv_long_samples);
    reproduce::plan_printed_kdv_run(plan, {method});
  }
  const reproduce::Datasets computed = plan.compute(*studies::make_thread_executor(2));
  reproduce::Datasets data = golden;
  for (const auto& [setup, run] : computed.kdv) data.kdv[setup] = run;
  data.kdv_printed = computed.kdv_printed;
  return data;
}

}  // namespace phistep::test
