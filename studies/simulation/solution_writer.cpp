#include <phistep/integrators/internal/run.hpp>
#include <phistep/studies/files/csv.hpp>
#include <phistep/studies/files/npz.hpp>
#include <phistep/studies/simulation/solution_writer.hpp>
#include <phistep/support/files/temporary_file.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace phistep::studies {
namespace {

using detail::spectral::axis_names;

std::vector<std::string> solution_columns(const detail::Layout& layout) {
  std::vector<std::string> columns{"t"};
  for (std::size_t axis = 0; axis < layout.grid.axes().size(); ++axis) {
    columns.emplace_back(1, axis_names.at(axis));
  }
  for (const auto& [name, kind] : layout.fields) {
    if (kind == FieldKind::real) {
      columns.push_back(name);
    } else {
      columns.insert(columns.end(), {name + "_re", name + "_im"});
    }
  }
  for (const std::string& column : columns) {
    if (std::ranges::count(columns, column) > 1) {
      throw InputError("two columns would be named " + column +
                       "; rename that field, or write an .npz");
    }
  }
  return columns;
}

class CsvSolutionWriter final : public SolutionWriter {
 public:
  CsvSolutionWriter(const std::filesystem::path& path, const detail::Model& model,
                    detail::Streaming streaming)
      : csv_(path, solution_columns(model.layout), streaming),
        model_(model),
        transform_(model.layout),
        copies_(model.layout.fields.size() - 1) {
    for (std::size_t axis = 0; axis < model.grid().axes().size(); ++axis) {
      coordinates_.push_back(model.grid().coordinates(axis));
    }
  }

  void add(double time, std::span<const Complex> modes) override {
    std::vector<std::span<const double>> fields;
    for (std::size_t field = 0; field < copies_.size(); ++field) {
      const std::span<const double> parts = transform_.parts(modes, field);
      copies_[field].assign(parts.begin(), parts.end());
      fields.emplace_back(copies_[field]);
    }
    fields.push_back(transform_.parts(modes, copies_.size()));

    const std::size_t points = model_.grid().points();
    std::vector<double> row;
    for (std::size_t point = 0; point < points; ++point) {
      row = {model_.shown(time)};
      std::size_t stride = points;
      for (const std::vector<double>& axis : coordinates_) {
        stride /= axis.size();
        row.push_back(axis[point / stride % axis.size()]);
      }
      for (const std::span<const double> values : fields) {
        const std::size_t parts = values.size() / points;
        for (const double part : values.subspan(point * parts, parts)) row.push_back(part);
      }
      csv_.add_row(row);
    }
    csv_.flush();
  }
  void commit() override { csv_.commit(); }

 private:
  CsvWriter csv_;
  detail::Model model_;
  detail::FieldTransform transform_;
  /// Of all fields but the last.
  std::vector<std::vector<double>> copies_;
  std::vector<std::vector<double>> coordinates_;
};

/// An archive takes one array at a time, so the fields after the first wait in a temporary file.
class NpzSolutionWriter final : public SolutionWriter {
 public:
  NpzSolutionWriter(const std::filesystem::path& path, const detail::Model& model, Options options)
      : npz_(path), model_(model), transform_(model.layout), options_(std::move(options)) {
    if (model.layout.fields.size() > 1) waiting_ = detail::open_nameless_temporary();
    begin_array(0);
  }

  void add(double /*time*/, std::span<const Complex> modes) override {
    npz_.append(transform_.parts(modes, 0));
    if (waiting_.is_open()) waiting_.write(detail::bytes_of(modes.subspan(first_waiting())));
    ++count_;
  }

  void commit() override {
    const detail::spectral::Grid& grid = model_.grid();
    std::vector<std::size_t> shape = grid.shape();
    shape.insert(shape.begin(), count_);
    npz_.end_array(shape);
    for (std::size_t field = 1; field < model_.layout.fields.size(); ++field) {
      begin_array(field);
      append_waiting(field);
      npz_.end_array(shape);
    }

    // The times are computed again rather than kept, so that memory does not grow with them.
    npz_.begin_array("t", NpzWriter::Type::float64);
    for (std::size_t i = 0; i < count_; ++i) {
      npz_.append(std::array{model_.shown(detail::snapshot_time(options_, i))});
    }
    npz_.end_array(std::array{count_});
    for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
      npz_.add({std::string(1, axis_names.at(axis)),
                {grid.axes()[axis].points},
                grid.coordinates(axis)});
    }
    npz_.commit();
  }

 private:
  std::size_t first_waiting() const { return model_.layout.field_ends()[0]; }

  void begin_array(std::size_t field) {
    const auto& [name, kind] = model_.layout.fields[field];
    npz_.begin_array(
        name, kind == FieldKind::real ? NpzWriter::Type::float64 : NpzWriter::Type::complex128);
  }

  void append_waiting(std::size_t field) {
    const std::vector<std::size_t> ends = model_.layout.field_ends();
    Vector solution(ends.back());
    for (std::size_t snapshot = 0; snapshot < count_; ++snapshot) {
      const std::size_t first = snapshot * (ends.back() - ends[0]) + ends[field - 1] - ends[0];
      const std::string bytes =
          waiting_.read(first * sizeof(Complex), (ends[field] - ends[field - 1]) * sizeof(Complex));
      bytes.copy(reinterpret_cast<char*>(&solution[ends[field - 1]]), bytes.size());
      npz_.append(transform_.parts(solution, field));
    }
  }

  NpzWriter npz_;
  detail::Model model_;
  detail::FieldTransform transform_;
  Options options_;
  detail::File waiting_;
  std::size_t count_ = 0;
};

}  // namespace

std::unique_ptr<SolutionWriter> make_solution_writer(const std::filesystem::path& path,
                                                     const detail::Model& model,
                                                     const Options& options,
                                                     detail::Streaming streaming) {
  if (is_npz(path)) return std::make_unique<NpzSolutionWriter>(path, model, options);
  return std::make_unique<CsvSolutionWriter>(path, model, streaming);
}

}  // namespace phistep::studies
