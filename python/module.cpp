// phistep._core: the library's functions, which the package gives their Python form.

#include <phistep/driver/internal/in_memory.hpp>
#include <phistep/integrators/blocks.hpp>
#include <phistep/integrators/internal/solve_system.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/integrators/stability.hpp>
#include <phistep/python/conversion.hpp>
#include <phistep/studies/machine.hpp>

#include <pybind11/stl.h>

#include <algorithm>
#include <atomic>
#include <system_error>

namespace phistep::python {
namespace {

using namespace py::literals;

/// Shared between the thread that works and the one that waits for it.
struct Control {
  std::atomic<bool> cancelled = false;
  std::atomic<double> progress = 0;
};

driver::Host host_of(Control& control) {
  return {.interrupted = [&control] { return control.cancelled.load(std::memory_order_relaxed); },
          .progress = [&control](double fraction) { control.progress = fraction; }};
}

/// `options` has flags as its keys.
driver::TypedRequest request_of(const py::dict& options, std::span<const driver::Option> known) {
  driver::TypedRequest request{.loading = {.spell = {.as_keywords = true}}};
  read_options(request, known, to_value(options, "").items);
  return request;
}

driver::TypedRequest with_problem(driver::TypedRequest request, const py::object& problem,
                                  const py::dict& initial) {
  detail::Value given = to_value(problem, "");
  request.problem = given.text;
  if (given.kind == detail::Value::Kind::table) {
    request.problem = given.label = "problem";
    request.loading.table = std::move(given);
  }
  request.loading.initial = to_value(initial, "initial").items;
  return request;
}

template <class Work>
auto without_gil(const Work& work) {
  const py::gil_scoped_release released;
  return work();
}

py::dict to_arrays(std::vector<Solution::Array>& arrays) {
  py::dict all;
  for (auto& [name, shape, is_complex, values] : arrays) {
    all[name.c_str()] = to_array(std::move(values), shape, is_complex);
  }
  return all;
}

/// The failure, followed by the arguments of the package's Solution.
py::tuple solve_request(const py::object& problem, const py::dict& initial, const py::dict& options,
                        Control& control) {
  const auto request = with_problem(request_of(options, driver::solve_options()), problem, initial);
  studies::Statistics stats;
  auto found = without_gil([&] { return solve_in_memory(request, host_of(control), stats); });
  return py::make_tuple(to_text(found.failure), to_arrays(found.axes), to_arrays(found.fields),
                        to_arrays(found.series), to_object(stats), to_lines(found.warnings),
                        to_lines(found.notes));
}

py::tuple converge_request(const py::object& problem, const py::dict& initial,
                           const py::dict& options, Control& control) {
  const auto request =
      with_problem(request_of(options, driver::converge_options()), problem, initial);
  const auto found = without_gil([&] { return converge_in_memory(request, host_of(control)); });
  return py::make_tuple(found.columns, found.rows, to_lines(found.summary),
                        to_lines(found.warnings));
}

detail::RunOptions integration_options(const py::dict& given, double start, double end,
                                       std::size_t unknowns) {
  const driver::TypedRequest request = request_of(given, driver::solve_options());
  detail::RunOptions options{.start = start,
                             .end = end,
                             .steps = request.steps.empty() ? 0 : request.steps[0],
                             .step_size = request.step_size,
                             .tolerance = request.tolerance,
                             .snapshots = request.snapshots,
                             .threads = std::max(request.jobs, 1U),
                             .check = request.check};
  if (!request.methods.empty()) options.method = request.methods[0];
  for (const Stabilizer& stabilizer : request.stabilizers) {
    options.stabilizer = stabilizer;
    if (stabilizer.kind() == Stabilizer::Kind::laplacian ||
        stabilizer.kind() == Stabilizer::Kind::hyperviscosity) {
      throw InputError("stabilize=\"" + stabilizer.text() +
                       "\" needs wavenumbers, which integrate does not know; use \"auto\", "
                       "\"spectral:RHO\" or \"shift:EPS\"");
    }
  }
  // Each snapshot has its time and its values, which the package may copy.
  const double each = sizeof(double) + 2.0 * sizeof(Complex) * static_cast<double>(unknowns);
  studies::require_memory("the result", each * static_cast<double>(options.snapshots + 1),
                          studies::available_bytes(), "snapshots");
  return options;
}

/// out = function(times..., y), from any thread.
void call_back(const py::object& function, std::span<const Complex> y, std::span<Complex> out,
               auto... times) {
  const py::gil_scoped_acquire held;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  const Vector result = from_array(function(times..., to_array(y, {y.size()}))).values;
  if (result.size() != out.size()) throw InputError("N has the wrong size");
  std::ranges::copy(result, out.begin());
}

/// Returns t, y, the statistics and the warnings. `linear` has the shape (column, row, block).
/// `nonlinear` and `flow`, which may be None, take and return flat arrays.
py::tuple integrate(const py::object& linear, const py::function& nonlinear, const py::object& flow,
                    const py::object& initial, double start_time, double end_time,
                    const py::dict& given) {
  const Vector start = from_array(initial).values;
  const detail::RunOptions options = integration_options(given, start_time, end_time, start.size());
  const ComplexArray blocks = from_array(linear);
  // The library copies N without the GIL, so it must hold no Python object.
  BlockSystem system{BlockOperator(blocks.shape.at(0), blocks.shape.at(2)),
                     [&nonlinear](double t, std::span<const Complex> y, std::span<Complex> out) {
                       call_back(nonlinear, y, out, t);
                     }};
  Flow exact_flow;
  if (!flow.is_none()) {
    exact_flow = [&flow](double t, double duration, std::span<const Complex> y,
                         std::span<Complex> out) { call_back(flow, y, out, t, duration); };
  }
  if (blocks.shape[0] != blocks.shape[1]) throw InputError("the blocks of L must be square");
  std::ranges::copy(blocks.values, system.linear.entries().begin());
  std::vector<double> times;
  std::vector<double> snapshots;
  snapshots.reserve(2 * start.size() * (options.snapshots + 1));
  const Result result = without_gil([&] {
    return detail::solve_system(system, exact_flow, start, options,
                                [&](double t, std::span<const Complex> y) {
                                  times.push_back(t);
                                  for (const Complex value : y) {
                                    snapshots.insert(snapshots.end(), {value.real(), value.imag()});
                                  }
                                });
  });
  const std::size_t count = times.size();
  constexpr std::array outcomes{"completed", "overflowed", "step_collapsed"};
  const py::dict stats(
      "method"_a = to_text(options.method.name), "stabilize"_a = result.stabilize,
      "stabilize_reason"_a = result.stabilize_reason,
      "outcome"_a = outcomes.at(static_cast<std::size_t>(result.outcome)), "time"_a = result.time,
      "step_size"_a = result.step_size, "steps"_a = result.steps,
      "rejected_steps"_a = result.rejected_steps, "evaluations"_a = result.evaluations,
      "stepping_seconds"_a = result.stepping_seconds, "error_estimate"_a = result.error_estimate);
  return py::make_tuple(to_array(std::move(times), {count}, false),
                        to_array(std::move(snapshots), {count, start.size()}, true), stats,
                        to_lines(result.warnings));
}

/// Of each entry, or with `is_matrix` of a matrix that is stored by columns.
py::object phi_of_array(int order, const py::object& argument, bool is_matrix) {
  ComplexArray z = from_array(argument);
  phi(order, 0);  // refuses a bad order even for an empty array
  if (!is_matrix) {
    for (Complex& value : z.values) value = phi(order, value);
    return to_array(z.values, z.shape);
  }
  if (z.shape.size() != 2 || z.shape[0] != z.shape[1]) {
    throw InputError("the matrix must be square");
  }
  Matrix matrix(z.shape[0]);
  std::ranges::copy(z.values, matrix.data());
  matrix = without_gil([&] { return phi_functions(matrix, order).back(); });
  return to_array(std::span(matrix.data(), z.values.size()), z.shape);
}

/// For each k1, at its own values of k2. `options` has the method.
std::vector<std::vector<double>> amplifications(const py::dict& options,
                                                const std::vector<double>& k1,
                                                const std::vector<std::vector<double>>& k2,
                                                double rho) {
  const Method method = request_of(options, driver::solve_options()).methods.at(0);
  std::vector<std::vector<double>> all;
  for (std::size_t i = 0; i < k1.size(); ++i) {
    all.push_back(amplification(method, k1[i], k2.at(i), rho));
  }
  return all;
}

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const Method& method : methods()) names.push_back(method.name);
  return names;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) try {
  if (thrown) std::rethrow_exception(thrown);
} catch (const studies::Interrupted&) {
  PyErr_SetNone(PyExc_KeyboardInterrupt);
} catch (const InputError& error) {
  PyErr_SetObject(PyExc_ValueError, to_text(error.what()).ptr());
} catch (const std::system_error& error) {
  PyErr_SetObject(PyExc_OSError, py::make_tuple(error.code().value(), to_text(error.what())).ptr());
}

void define(py::module_& module) {
  module.attr("version") = PHISTEP_VERSION;
  py::register_local_exception_translator(translate);
  py::class_<Control>(module, "Control")
      .def(py::init<>())
      .def("cancel", [](Control& control) { control.cancelled = true; })
      .def("progress", [](const Control& control) { return control.progress.load(); });
  define_buffer(module);
  module.def("solve", solve_request).def("converge", converge_request).def("integrate", integrate);
  module.def("phi", phi_of_array);
  module.def("amplifications", amplifications)
      .def("methods", method_names)
      .def("problems", all_problem_names);
}

}  // namespace
}  // namespace phistep::python

PYBIND11_MODULE(_core, module) {
  phistep::python::define(module);
}
