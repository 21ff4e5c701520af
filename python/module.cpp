// phistep._core: the public library, with NumPy's arrays. What is Python's way is in the package.

#include <phistep/driver/commands.hpp>
#include <phistep/integrators/blocks.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/integrators/solve.hpp>
#include <phistep/integrators/stability.hpp>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <atomic>
#include <system_error>

namespace phistep {
namespace {

namespace py = pybind11;
using namespace py::literals;

template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;

/// Shared between the thread that works and the one that waits for it.
struct Control {
  std::atomic<bool> cancelled = false;
  std::atomic<double> progress = 0;
};

template <class Number>
std::span<const Number> entries_of(const Array<Number>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

/// Without a copy.
template <class Number, class Stored>
py::array owning_array(std::vector<Stored> values, const std::vector<std::size_t>& shape) {
  auto held = std::make_unique<std::vector<Stored>>(std::move(values));
  const auto* const first = reinterpret_cast<const Number*>(held->data());
  const py::capsule owner(held.release(),
                          [](void* kept) { delete static_cast<std::vector<Stored>*>(kept); });
  return py::array_t<Number>(shape, first, owner);
}

py::dict arrays_of(std::vector<Solution::Array>& arrays) {
  py::dict all;
  for (auto& [name, shape, is_complex, values] : arrays) {
    all[name.c_str()] = is_complex ? owning_array<Complex>(std::move(values), shape)
                                   : owning_array<double>(std::move(values), shape);
  }
  return all;
}

/// A message may quote a path that is not UTF-8.
py::str text_of(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "replace");
}

py::list lines_of(const std::vector<std::string>& lines) {
  py::list all;
  for (const std::string& line : lines) all.append(text_of(line));
  return all;
}

template <class Command>
auto run_command(Command command, Request request, Control& control) {
  request.interrupted = [&control] { return control.cancelled.load(std::memory_order_relaxed); };
  request.progress = [&control](double fraction) { control.progress = fraction; };
  const py::gil_scoped_release released;
  return command(request);
}

py::object solve_request(const Request& request, Control& control) {
  std::optional<Solution> found = run_command(solve_problem, request, control);
  if (!found) return py::none();
  return py::dict("axes"_a = arrays_of(found->axes), "fields"_a = arrays_of(found->fields),
                  "series"_a = arrays_of(found->series), "stats"_a = found->stats,
                  "warnings"_a = lines_of(found->warnings), "notes"_a = lines_of(found->notes),
                  "failure"_a = text_of(found->failure));
}

py::object converge_request(const Request& request, Control& control) {
  const std::optional<ConvergenceTable> found = run_command(converge_problem, request, control);
  if (!found) return py::none();
  return py::dict("columns"_a = found->columns, "rows"_a = found->rows,
                  "summary"_a = lines_of(found->summary), "warnings"_a = lines_of(found->warnings));
}

/// `linear` has the shape (column, row, block). `nonlinear` takes and returns flat arrays.
py::dict integrate(const Array<Complex>& linear, const py::function& nonlinear,
                   const Array<Complex>& initial, const Options& options) {
  // The library copies N without the GIL, so it must hold no Python object.
  BlockSystem system{BlockOperator(linear.shape(0), linear.shape(2)),
                     [&nonlinear](double t, std::span<const Complex> y, std::span<Complex> out) {
                       const py::gil_scoped_acquire held;
                       if (PyErr_CheckSignals() != 0) throw py::error_already_set();
                       const Array<Complex> slope =
                           nonlinear(t, Array<Complex>(std::ssize(y), y.data()));
                       if (slope.size() != std::ssize(out)) {
                         throw InputError("N has the wrong size");
                       }
                       std::ranges::copy(entries_of(slope), out.begin());
                     }};
  if (linear.shape(0) != linear.shape(1)) throw InputError("the blocks of L must be square");
  std::ranges::copy(entries_of(linear), system.linear.entries().begin());
  const Vector start(initial.data(), initial.data() + initial.size());
  std::vector<double> times;
  Vector snapshots;
  Result result;
  {
    const py::gil_scoped_release released;
    result = solve_blocks(system, start, options, [&](double t, std::span<const Complex> y) {
      times.push_back(t);
      snapshots.insert(snapshots.end(), y.begin(), y.end());
    });
  }
  const std::size_t count = times.size();
  constexpr std::array outcomes{"completed", "overflowed", "step_collapsed"};
  const py::dict stats(
      "method"_a = options.method, "stabilize"_a = result.stabilize,
      "stabilize_reason"_a = result.stabilize_reason,
      "outcome"_a = outcomes.at(static_cast<std::size_t>(result.outcome)), "time"_a = result.time,
      "step_size"_a = result.step_size, "steps"_a = result.steps,
      "rejected_steps"_a = result.rejected_steps, "evaluations"_a = result.evaluations,
      "stepping_seconds"_a = result.stepping_seconds, "error_estimate"_a = result.error_estimate);
  return py::dict("t"_a = owning_array<double>(std::move(times), {count}),
                  "y"_a = owning_array<Complex>(std::move(snapshots), {count, start.size()}),
                  "stats"_a = stats, "warnings"_a = lines_of(result.warnings));
}

py::array phi_of_numbers(int order, const Array<Complex>& z) {
  phi(order, 0);  // refuses a bad order even for an empty array
  Vector values(z.size());
  std::ranges::transform(entries_of(z), values.begin(),
                         [order](Complex one) { return phi(order, one); });
  return owning_array<Complex>(std::move(values), {static_cast<std::size_t>(z.size())});
}

/// Both are stored by columns.
py::array phi_of_matrix(int order, const Array<Complex>& a) {
  if (a.ndim() != 2 || a.shape(0) != a.shape(1)) throw InputError("the matrix must be square");
  Matrix matrix(a.shape(0));
  std::ranges::copy(entries_of(a), matrix.data());
  {
    const py::gil_scoped_release released;
    matrix = phi_functions(matrix, order).back();
  }
  return owning_array<Complex>(Vector(matrix.data(), matrix.data() + a.size()),
                               {matrix.size(), matrix.size()});
}

std::vector<double> amplifications(const std::string& method, double k1,
                                   const std::vector<double>& k2, double rho) {
  return amplification(find_method(method), k1, k2, rho);
}

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const Method& method : methods()) names.push_back(method.name);
  return names;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) try {
  if (thrown) std::rethrow_exception(thrown);
} catch (const InputError& error) {
  PyErr_SetObject(PyExc_ValueError, text_of(error.what()).ptr());
} catch (const std::system_error& error) {
  PyErr_SetObject(PyExc_OSError, py::make_tuple(error.code().value(), text_of(error.what())).ptr());
}

void define(py::module_& module) {
  module.attr("version") = PHISTEP_VERSION;
  py::register_local_exception_translator(translate);
  py::class_<Control>(module, "Control")
      .def(py::init<>())
      .def("cancel", [](Control& control) { control.cancelled = true; })
      .def("progress", [](const Control& control) { return control.progress.load(); });
  py::class_<Request>(module, "Request")
      .def(py::init<std::string, decltype(Request::options), std::string,
                    decltype(Request::initial)>());
  py::class_<Options>(module, "Options")
      .def(py::init<std::string, std::string, double, double, std::size_t, double, double,
                    std::size_t, unsigned, bool>());
  module.def("solve", solve_request).def("converge", converge_request).def("integrate", integrate);
  module.def("phi_of_numbers", phi_of_numbers).def("phi_of_matrix", phi_of_matrix);
  module.def("amplifications", amplifications)
      .def("methods", method_names)
      .def("problems", all_problem_names);
}

}  // namespace
}  // namespace phistep

PYBIND11_MODULE(_core, module) {
  phistep::define(module);
}
