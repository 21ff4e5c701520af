#include <phistep/arrays/reading/memory_arrays.hpp>
#include <phistep/python/conversion.hpp>

#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include <cmath>

namespace phistep::python {
namespace {

struct Buffer {
  std::vector<double> values;
};

py::object numpy(const char* function) {
  return py::module_::import("numpy").attr(function);
}

}  // namespace

void define_buffer(py::module_& module) {
  py::class_<Buffer>(module, "Buffer", py::buffer_protocol()).def_buffer([](Buffer& buffer) {
    return py::buffer_info(buffer.values.data(), std::ssize(buffer.values));
  });
}

py::object to_array(std::vector<double> values, const std::vector<std::size_t>& shape,
                    bool is_complex) {
  const char* const type = is_complex ? "complex128" : "float64";
  if (values.empty()) return numpy("empty")(shape, type);
  return numpy("ndarray")(shape, type, Buffer{std::move(values)});
}

py::object to_array(std::span<const Complex> values, const std::vector<std::size_t>& shape) {
  const auto* const parts = reinterpret_cast<const double*>(values.data());
  return to_array({parts, parts + 2 * values.size()}, shape, true);
}

ComplexArray from_array(py::handle array) {
  const py::buffer_info view = py::buffer(numpy("asarray")(array, "complex128", "C")).request();
  const auto* const first = static_cast<const Complex*>(view.ptr);
  return {{view.shape.begin(), view.shape.end()}, {first, first + view.size}};
}

detail::Value to_value(py::handle object, const std::string& label) {
  using Kind = detail::Value::Kind;
  detail::Value value{.label = label};
  if (py::isinstance<py::bytes>(object)) {
    value.text = object.cast<std::string>();
  } else if (py::isinstance<py::list>(object)) {
    value.kind = Kind::list;
    value.items.reserve(py::len(object));
    for (const py::handle item : object) value.items.push_back(to_value(item, label));
  } else if (py::isinstance<py::dict>(object)) {
    value.kind = Kind::table;
    for (const auto& [key, item] : object.cast<py::dict>()) {
      const auto name = key.cast<std::string>();
      value.items.push_back(
          to_value(item, label.empty() || name.empty()
                             ? label + name
                             : std::string(label).append("['").append(name).append("']")));
      value.items.back().key = name;
    }
  } else if (py::isinstance<py::tuple>(object)) {
    const auto [description, named] = object.cast<std::pair<std::string, py::dict>>();
    const auto held = std::make_shared<detail::file::MemoryArrays>();
    for (const auto& [name, array] : named) {
      ComplexArray copy = from_array(array);
      held->arrays[name.cast<std::string>()] = {std::move(copy.shape), std::move(copy.values)};
    }
    value = {.kind = Kind::array, .text = description, .array = held, .label = label};
  } else {
    value.kind = Kind::number;
    value.number = object.cast<Complex>();
  }
  return value;
}

py::str to_text(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "replace");
}

py::list to_lines(const std::vector<std::string>& lines) {
  py::list all;
  for (const std::string& line : lines) all.append(to_text(line));
  return all;
}

py::object to_object(const studies::Statistics& stats) {
  if (stats.is_string()) return to_text(stats.get<std::string>());
  if (stats.is_number_integer()) return py::int_(stats.get<std::int64_t>());
  // As in JSON, a number that is not finite becomes None.
  if (stats.is_number() && std::isfinite(stats.get<double>())) {
    return py::float_(stats.get<double>());
  }
  if (!stats.is_structured()) return py::none();
  py::dict all;
  for (const auto& entry : stats.items()) all[to_text(entry.key())] = to_object(entry.value());
  return stats.is_array() ? py::list(all.attr("values")()) : py::object(all);
}

}  // namespace phistep::python
