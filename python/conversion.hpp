#pragma once

// Between Python's objects and the library's values. Arrays cross by the buffer protocol alone.
// pybind11's NumPy support is left out on purpose: it depends on the layout of NumPy's structures,
// so a module built with it gives wrong numbers under another major version of NumPy.

#include <phistep/studies/simulation/result.hpp>
#include <phistep/support/toml/value.hpp>

#include <pybind11/pybind11.h>

#include <span>
#include <string>
#include <vector>

namespace phistep::python {

namespace py = pybind11;

/// Registers the type of the objects that own the arrays given to Python.
void define_buffer(py::module_& module);

/// A NumPy array in C order that takes over `values`. A complex number is two values.
py::object to_array(std::vector<double> values, const std::vector<std::size_t>& shape,
                    bool is_complex);
py::object to_array(std::span<const Complex> values, const std::vector<std::size_t>& shape);

struct ComplexArray {
  std::vector<std::size_t> shape;
  /// In C order.
  Vector values;
};
/// A copy of anything that NumPy can convert.
ComplexArray from_array(py::handle array);

/// From bytes, a number, a list, a dict, or a tuple of a description and a dict of arrays.
/// Messages call the result `label`.
detail::Value to_value(py::handle object, const std::string& label);

/// A message may quote a path that is not UTF-8.
py::str to_text(const std::string& text);
py::list to_lines(const std::vector<std::string>& lines);
py::object to_object(const studies::Statistics& stats);

}  // namespace phistep::python
