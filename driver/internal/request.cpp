#include <phistep/driver/internal/request.hpp>
#include <phistep/integrators/methods/identity.hpp>
#include <phistep/integrators/methods/typed/method_file.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::driver {
namespace {

using Given = const OptionValue&;
using studies::SimulationFiles;

constexpr std::size_t most_steps = 1'000'000'000'000;
constexpr unsigned most_jobs = 1024;

template <double TypedRequest::*member>
void read_positive(TypedRequest& request, Given given) {
  request.*member = given.positive();
}

template <std::filesystem::path SimulationFiles::*member>
void read_path(TypedRequest& request, Given given) {
  request.files.*member = given.text() == "-" ? detail::standard_output : given.text();
}

template <void (*read_item)(TypedRequest&, Given)>
void read_list(TypedRequest& request, Given given) {
  given.for_each_item([&](Given item) { read_item(request, item); });
}

/// `value` with labels such as method['a'][1], which messages give as the place.
detail::Value labelled(detail::Value value, const std::string& label) {
  value.label = label;
  for (std::size_t i = 0; i < value.items.size(); ++i) {
    detail::Value& item = value.items[i];
    const std::string place = value.kind == detail::Value::Kind::table
                                  ? fmt::format("{}['{}']", label, item.key)
                                  : fmt::format("{}[{}]", label, i);
    item = labelled(std::move(item), place);
  }
  return value;
}

// These three pass over an item that is given twice.
void read_method(TypedRequest& request, Given given) {
  // Python may give the keys of a method file.
  const bool is_table = given.value.kind == detail::Value::Kind::table;
  const std::string number =
      request.methods.empty() ? "" : std::to_string(request.methods.size() + 1);
  Method method = is_table
                      ? detail::read_method(labelled(given.value, given.name), "typed" + number)
                      : find_method(given.text());
  const auto twin = std::ranges::find(request.methods, method.name, &Method::name);
  if (twin == request.methods.end()) {
    request.methods.push_back(std::move(method));
  } else if (detail::stored_name(*twin) != detail::stored_name(method)) {
    throw InputError("two different method files are called " + detail::quote(method.name));
  }
}

void read_stabilizer(TypedRequest& request, Given given) {
  if (std::ranges::count(request.stabilizers, given.text(), &Stabilizer::text) > 0) return;
  request.stabilizers.emplace_back(given.text());
}

void read_steps(TypedRequest& request, Given given) {
  const std::size_t steps = given.count(1, most_steps);
  if (std::ranges::count(request.steps, steps) == 0) request.steps.push_back(steps);
}

void read_points(TypedRequest& request, Given given) {
  // 128x64 is understood too, as messages print it. The grid has limits of its own.
  const std::string& text = given.value.text;
  if (text.find_first_not_of("0123456789x") != std::string::npos || text.starts_with("0x") ||
      text.empty()) {
    return request.settings.points.push_back(given.count(1, most_steps));
  }
  for (const std::string_view count : detail::split(text, 'x')) {
    request.settings.points.push_back(detail::parse_count(count, given.name, 1, most_steps));
  }
}

void read_parameters(TypedRequest& request, Given given) {
  given.for_each_assignment([&](Given one) {
    if (request.settings.parameters.emplace(one.value.key, one.real()).second) return;
    throw InputError(given.name + " gives " + detail::quote(one.value.key) + " more than once");
  });
}

void read_sweep(TypedRequest& request, Given given) {
  constexpr std::size_t most_in_a_range = 10'000;
  given.for_each_assignment([&](Given one) {
    if (!request.swept.empty()) throw InputError(given.name + " takes only one parameter");
    request.swept = one.value.key;
    one.for_each_item([&](Given item) {
      for (const double value : item.range(most_in_a_range).values()) {
        request.sweep.push_back(value);
      }
    });
  });
}

void read_check(TypedRequest& request, Given given) {
  request.check = given.text() == "on";
  if (request.check || given.text() == "off") return;
  throw InputError(given.name + " takes " +
                   (request.loading.spell.as_keywords ? "True or False" : "on or off") + ", not " +
                   detail::quote(given.text()));
}

/// Those of both `solve` and `converge`, followed by `own`.
std::vector<Option> with_problem_options(std::vector<Option> own) {
  own.insert(
      own.begin(),
      {{"PROBLEM", "PROBLEM", "A built-in name (see 'phistep list') or a problem file",
        [](TypedRequest& request, Given given) { request.problem = given.text(); }, Use::required},
       {"--end", "T", "The end time; the default step size stays as it is",
        [](TypedRequest& request, Given given) { request.end = given.real(); }},
       {"--points", "N|NX,NY,NZ", "Grid points along every axis, or along each",
        read_list<read_points>},
       {"--set", "NAME=VALUE", "Change a parameter of the problem; may be repeated",
        read_parameters, Use::repeatable}});
  return own;
}

}  // namespace

unsigned TypedRequest::job_count() const {
  return jobs > 0 ? jobs : std::min(studies::available_cores(loading.ranks), most_jobs);
}

Option jobs_option(const std::string& help) {
  return {"--jobs", "N", help + " (default: all cores)", [](TypedRequest& request, Given given) {
            request.jobs = static_cast<unsigned>(given.count(1, most_jobs));
          }};
}

Option output_option(const std::string& help) {
  return {"--output", "FILE", help, read_path<&SimulationFiles::output>};
}

Option stats_option(const std::string& help) {
  return {"--stats", "FILE", help, read_path<&SimulationFiles::stats>};
}

Option plot_option(const std::string& help) {
  return {"--plot", "FILE", help + " as .png, .svg or .pdf", read_path<&SimulationFiles::plot>};
}

std::vector<Option> solve_options() {
  return with_problem_options(
      {{"--accuracy", "E",
        "Choose the method, the steps and any missing points for an error\nbelow E over the whole "
        "run",
        read_positive<&TypedRequest::accuracy>},
       {"--method", "M", "Such as erk4, epbm5 or strang (see 'phistep list'), or a method file",
        read_method},
       {"--steps", "N", "Take N equal steps", read_steps},
       {"--dt", "H", "Take equal steps of at most H", read_positive<&TypedRequest::step_size>},
       {"--tol", "T", "Adapt the steps to keep the relative error of each below T",
        read_positive<&TypedRequest::tolerance>},
       {"--stabilize", "S", "auto, none, spectral:RHO, laplacian:RHO, shift:EPS or hyperP:GAMMA",
        read_stabilizer},
       {"--sweep", "NAME=VALUES",
        "Run an ensemble over V1,V2,... or A:B:N of a parameter or of seed", read_sweep},
       {"--check", "on|off", "Estimate the error by a second run (default: on)", read_check},
       {"--snapshots", "K", "Write the start and K equally spaced times (default: 1)",
        [](TypedRequest& request, Given given) {
          request.snapshots = given.count(1, 1'000'000'000);
        }},
       output_option("Write the snapshots as .csv, .npz or .h5; - is standard output"),
       stats_option("Write the error, counts, times and invariants as JSON"),
       plot_option("Draw each field and its spectrum"),
       {"--series", "FILE", "Write the invariants and diagnostics along the run as CSV",
        read_path<&SimulationFiles::series>},
       {"--movie", "FILE", "Animate each field as .gif, or with ffmpeg as .mp4",
        read_path<&SimulationFiles::movie>},
       {"--samples", "K", "Sample the series and the movie K times (default: 200 and 100)",
        [](TypedRequest& request, Given given) {
          request.files.samples = given.count(1, 10'000'000);
        }},
       {"--checkpoint", "FILE",
        "Save at intervals and on SIGINT and SIGTERM; resume if FILE exists",
        read_path<&SimulationFiles::checkpoint>},
       {"--checkpoint-every", "S",
        "Seconds between saves (default: from 0.5 to 60 as the run goes on)",
        [](TypedRequest& request, Given given) {
          request.files.checkpoint_seconds = given.positive();
        }},
       jobs_option("Threads for large grids, or members at a time")});
}

std::vector<Option> converge_options() {
  return with_problem_options(
      {{"--method", "A,B", "Methods or method files (default: the problem's)",
        read_list<read_method>, Use::repeatable},
       {"--stabilize", "S1,S2", "Stabilizers (default: the problem's)", read_list<read_stabilizer>,
        Use::repeatable},
       {"--steps", "N1,N2", "Step counts (default: 1/8 to 4 times the problem's, doubling)",
        read_list<read_steps>, Use::repeatable},
       {"--sweep", "NAME=VALUES", "Repeat the study for V1,V2,... or A:B:N of a parameter",
        read_sweep},
       {"--target", "E", "Name the cheapest run with an error of at most E",
        read_positive<&TypedRequest::target>},
       output_option("Write the table as CSV (default: to standard output);\nuntil it is written, "
                     "FILE.runs lets a killed study resume"),
       plot_option("Draw convergence and work-precision"),
       {"--checkpoint", "FILE", "Keep the finished runs in FILE instead, also for later studies",
        read_path<&SimulationFiles::checkpoint>},
       jobs_option("Runs at a time")});
}

void read_options(TypedRequest& request, std::span<const Option> known,
                  std::span<const detail::Value> given) {
  for (const detail::Value& value : given) {
    const auto option = std::ranges::find(known, value.key, &Option::name);
    if (option == known.end()) {
      std::vector<std::string> names;
      for (const Option& other : known.subspan(1)) names.push_back(other.name);
      throw InputError(detail::unknown_name("option", value.key, names));
    }
    const std::string name = request.loading.spell(value.key);
    if (option->use != Use::repeatable &&
        std::ranges::count(given, value.key, &detail::Value::key) > 1) {
      throw InputError(name + " is given more than once");
    }
    if (option->read != nullptr) option->read(request, {name, value});
  }
}

}  // namespace phistep::driver
