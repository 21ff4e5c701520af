#include <phistep/cli/command.hpp>
#include <phistep/driver/internal/paths.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/studies/plot/plots.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <numbers>

namespace phistep::cli {
namespace {

studies::StabilityMap chosen_map(const CommandLine& arguments) {
  constexpr std::size_t most_points = 25'000'000;
  const auto range = [&](const std::string& name) {
    return OptionValue{name, {.text = arguments.text(name)}}.range(most_points);
  };
  studies::StabilityMap map{arguments.text("--method"), 0, range("--k1"), range("--k2")};
  if (map.k1.count * map.k2.count > most_points) {
    throw InputError(fmt::format("--k1 and --k2 make {} points, and the limit is {}",
                                 map.k1.count * map.k2.count, most_points));
  }
  if (arguments.has("--rho")) map.rho = detail::parse_real(arguments.text("--rho"), "--rho");
  if (map.rho < 0 || map.rho >= std::numbers::pi / 2) {
    throw InputError("--rho must be at least 0 and below pi/2, not " +
                     detail::quote(arguments.text("--rho")));
  }
  return map;
}

Exit run_stability(const CommandLine& arguments, const Host& host) {
  studies::StabilityMap map = chosen_map(arguments);
  const Method method = find_method(map.method);
  if (map.rho > 0 && is_splitting(*method.scheme)) {
    throw InputError("--rho does not apply to the splitting method " + method.name);
  }
  map.method = method.name;
  const std::vector<studies::Task> tasks = studies::stability_tasks(method, map);
  const TypedRequest request = arguments.request();
  const auto executor = host.make_executor(request.job_count());
  const std::filesystem::path output = arguments.has("--output")
                                           ? request.files.output
                                           : std::filesystem::path(detail::standard_output);
  const std::filesystem::path& plot = request.files.plot;
  require_format(output, DataFormats::csv_or_npz, "--output");
  if (host.ranks.is_leader()) {
    require_distinct({{"the table", output}, {"--plot", plot}}, {method.scheme->file});
    detail::require_writable(output);
    if (!plot.empty()) studies::require_plottable(plot);
  }

  map.amplification = studies::join(studies::run_with_progress(*executor, tasks));
  if (host.ranks.is_leader()) {
    studies::write_map(output, map);
    if (!plot.empty()) studies::plot_stability(plot, map);
  }
  return Exit::done;
}

}  // namespace

Command stability_command() {
  return {
      "stability",
      "Compute a method's growth per step on h y' = i k1 y + i k2 y, the first term being L",
      {{"--method", "M", "A name (see 'phistep list') or a method file", nullptr, Use::required},
       {"--k1", "A[:B:N]", "One value of k1, or N from A to B", nullptr, Use::required},
       {"--k2", "A[:B:N]", "One value of k2, or N from A to B", nullptr, Use::required},
       {"--rho", "R", "The angle of spectral repartitioning, below pi/2 (default: 0)"},
       output_option("Write .csv or .npz (default: CSV to standard output)"),
       plot_option("Draw the stability region"),
       jobs_option("Threads")},
      {"--method erk4 --k1 20 --k2=-1.5",
       "--method erk4 --rho pi/128 --k1 0:60:301 --k2=-8:8:301 --output map.npz --plot map.png"},
      run_stability};
}

}  // namespace phistep::cli
