#include <phistep/arrays/npz_comment.hpp>
#include <phistep/arrays/writing/csv.hpp>
#include <phistep/arrays/writing/npz.hpp>
#include <phistep/integrators/internal/run.hpp>
#include <phistep/studies/simulation/solution_writer.hpp>
#include <phistep/support/files/temporary_file.hpp>

#include <algorithm>

namespace phistep::studies {
namespace {

using detail::Columns;
using detail::Stretch;

/// What the formats share: the axes and fields of a file, and the place of the next snapshot.
class CountingWriter : public SolutionWriter {
 public:
  void add(double t, Stretch planes, Columns values) final {
    write(t, planes, values);
    if (planes.end() == grid.axes()[0].points) ++count;
  }

 protected:
  virtual void write(double t, Stretch planes, Columns values) = 0;

  explicit CountingWriter(const OutputShape& shape)
      : grid(shape.model.grid()),
        fields(output_fields(shape.model)),
        sweep(shape.sweep),
        options(shape.options),
        time_sign(shape.model.dynamics.time_sign()) {}

  bool is_ensemble() const { return !sweep.values.empty(); }
  std::size_t member() const { return count / (options.snapshots + 1); }
  std::size_t plane_points() const { return grid.point_share().total / grid.axes()[0].points; }
  static std::string axis_name(std::size_t axis) { return {detail::spectral::axis_names.at(axis)}; }

  /// The swept parameter, t and the coordinates.
  std::vector<std::string> axis_names() const {
    std::vector<std::string> names{"t"};
    if (is_ensemble()) names.insert(names.begin(), sweep.name);
    for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) names.push_back(axis_name(axis));
    return names;
  }

  std::vector<std::string> column_names() const {
    std::vector<std::string> columns = axis_names();
    for (const auto& [name, kind] : fields) {
      if (kind == FieldKind::real) {
        columns.push_back(name);
      } else {
        columns.insert(columns.end(), {name + "_re", name + "_im"});
      }
    }
    require_distinct(columns, "columns", ", or write an .npz");
    return columns;
  }

  void require_distinct_arrays() const {
    std::vector<std::string> names = axis_names();
    for (const detail::Field& field : fields) names.push_back(field.name);
    if (is_ensemble()) {
      names.insert(names.end(), member_annotations.begin(), member_annotations.end());
    }
    require_distinct(names, "arrays", "");
  }

  detail::spectral::Grid grid;
  std::vector<detail::Field> fields;
  MemberValues sweep;
  detail::RunOptions options;
  double time_sign;
  /// The snapshots so far, of all members.
  std::size_t count = 0;

 private:
  static void require_distinct(const std::vector<std::string>& names, const std::string& what,
                               const char* way_out) {
    const auto twice = std::ranges::find_if(
        names, [&](const auto& name) { return std::ranges::count(names, name) > 1; });
    if (twice == names.end()) return;
    throw InputError("two " + what + " would be named " + *twice + "; rename that field" + way_out);
  }
};

class CsvSolutionWriter final : public CountingWriter {
 public:
  CsvSolutionWriter(const std::filesystem::path& path, const OutputShape& shape,
                    detail::Streaming streaming)
      : CountingWriter(shape), csv_(path, column_names(), streaming) {
    for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
      coordinates_.push_back(grid.coordinates(axis));
    }
  }

  void write(double t, Stretch planes, Columns columns) override {
    const std::size_t points = planes.count * plane_points();
    const std::vector<double> lead =
        is_ensemble() ? std::vector{sweep.values[member()], t} : std::vector{t};
    std::vector<double> row;
    for (std::size_t point = 0; point < points; ++point) {
      row = lead;
      const std::size_t whole_index = planes.first * plane_points() + point;
      std::size_t stride = grid.point_share().total;
      for (const std::vector<double>& axis : coordinates_) {
        stride /= axis.size();
        row.push_back(axis[whole_index / stride % axis.size()]);
      }
      for (const std::span<const double> values : columns) {
        const std::size_t parts = values.size() / points;
        for (const double part : values.subspan(point * parts, parts)) row.push_back(part);
      }
      csv_.add_row(row);
    }
    csv_.flush();
  }
  void commit(const Annotations& /*annotations*/) override { csv_.commit(); }

 private:
  CsvWriter csv_;
  std::vector<std::vector<double>> coordinates_;
};

/// An archive takes one array at a time, so the fields after the first wait in a temporary file.
class NpzSolutionWriter final : public CountingWriter {
 public:
  NpzSolutionWriter(const std::filesystem::path& path, const OutputShape& shape)
      : CountingWriter(shape), npz_(path) {
    require_distinct_arrays();
    if (fields.size() > 1) waiting_ = detail::open_nameless_temporary();
    begin_array(0);
  }

  void write(double /*t*/, Stretch planes, Columns values) override {
    npz_.append(values[0]);
    for (std::size_t field = 1; field < fields.size(); ++field) {
      waiting_.write(place_of(count, field) + planes.first * plane_bytes(field),
                     detail::bytes_of(values[field]));
    }
  }

  void commit(const Annotations& annotations) override {
    const std::size_t snapshots = is_ensemble() ? options.snapshots + 1 : count;
    std::vector<std::size_t> shape = grid.shape();
    shape.insert(shape.begin(), snapshots);
    if (is_ensemble()) shape.insert(shape.begin(), sweep.values.size());
    npz_.end_array(shape);
    for (std::size_t field = 1; field < fields.size(); ++field) {
      begin_array(field);
      for (std::size_t snapshot = 0; snapshot < count; ++snapshot) append_waiting(snapshot, field);
      npz_.end_array(shape);
    }

    // The times are computed again rather than kept, so that memory does not grow with them.
    npz_.begin_array("t", NpzWriter::Type::float64);
    for (std::size_t i = 0; i < snapshots; ++i) {
      npz_.append(std::array{time_sign * detail::snapshot_time(options, i) + 0.0});
    }
    npz_.end_array(std::array{snapshots});
    for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
      npz_.add({axis_name(axis), {grid.axes()[axis].points}, grid.coordinates(axis)});
    }
    if (is_ensemble()) npz_.add({sweep.name, {sweep.values.size()}, sweep.values});
    for (const auto& [name, values] : annotations.of_members) {
      npz_.add({name, {values.size()}, values});
    }
    npz_.commit(std::string(detail::own_npz_comment));
  }

 private:
  std::size_t plane_bytes(std::size_t field) const {
    return plane_points() *
           (fields[field].kind == FieldKind::real ? sizeof(double) : sizeof(Complex));
  }

  /// In the temporary file, which has the shape (snapshot, field, x).
  std::uint64_t place_of(std::size_t snapshot, std::size_t field) const {
    std::uint64_t place = 0;
    for (std::size_t other = 1; other < fields.size(); ++other) {
      place += (snapshot + (other < field ? 1 : 0)) * grid.axes()[0].points * plane_bytes(other);
    }
    return place;
  }

  void append_waiting(std::size_t snapshot, std::size_t field) {
    constexpr std::size_t piece = 1 << 20;
    const std::size_t size = grid.axes()[0].points * plane_bytes(field);
    std::vector<double> values;
    for (std::size_t done = 0; done < size; done += piece) {
      const std::string bytes =
          waiting_.read(place_of(snapshot, field) + done, std::min(piece, size - done));
      values.resize(bytes.size() / sizeof(double));
      bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
      npz_.append(values);
    }
  }

  void begin_array(std::size_t field) {
    const auto& [name, kind] = fields[field];
    npz_.begin_array(
        name, kind == FieldKind::real ? NpzWriter::Type::float64 : NpzWriter::Type::complex128);
  }

  NpzWriter npz_;
  detail::File waiting_;
};

class Hdf5SolutionWriter final : public CountingWriter {
 public:
  Hdf5SolutionWriter(const std::filesystem::path& path, const OutputShape& shape)
      : CountingWriter(shape), file_(path) {
    require_distinct_arrays();
    if (is_ensemble()) file_.add_axis(sweep.name, sweep.values);
    // A run that blows up has fewer snapshots than were asked for.
    file_.add_axis("t", {}, true);
    for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
      file_.add_axis(axis_name(axis), grid.coordinates(axis));
    }
    for (const auto& [name, kind] : fields) {
      file_.add_array(name, axis_names(), kind == FieldKind::complex);
    }
  }

  void write(double t, Stretch planes, Columns values) override {
    if (member() == 0 && planes.first == 0) file_.extend("t", t);
    const std::array place{member(), count % (options.snapshots + 1)};
    for (std::size_t field = 0; field < fields.size(); ++field) {
      file_.write(fields[field].name, std::span(place).last(is_ensemble() ? 2 : 1), values[field],
                  planes);
    }
  }

  void commit(const Annotations& annotations) override {
    for (const auto& [name, values] : annotations.of_members) {
      file_.add_array(name, {sweep.name}, false);
      file_.write(name, {}, values);
    }
    for (const Attribute& attribute : annotations.attributes) file_.add_attribute(attribute);
    file_.commit();
  }

 private:
  Hdf5Writer file_;
};

}  // namespace

void write_snapshot(SolutionWriter* writer, const detail::Model& model, double t,
                    std::span<const Complex> modes, detail::OutputFields& fields) {
  // The parts of a field last only until those of the next are computed.
  std::vector<std::vector<double>> copies(output_fields(model).size() - 1);
  std::vector<std::span<const double>> columns;
  for (std::vector<double>& copy : copies) {
    const std::span<const double> parts = fields.parts(t, modes, columns.size());
    copy.assign(parts.begin(), parts.end());
    columns.emplace_back(copy);
  }
  columns.push_back(fields.parts(t, modes, copies.size()));
  stream_to_leader(model.grid().ranks(), columns, model.grid().planes().count,
                   [&](Stretch planes, Columns values) { writer->add(t, planes, values); });
}

std::unique_ptr<SolutionWriter> make_solution_writer(const std::filesystem::path& path,
                                                     const OutputShape& shape,
                                                     detail::Streaming streaming) {
  if (is_npz(path)) return std::make_unique<NpzSolutionWriter>(path, shape);
  if (is_hdf5(path)) return std::make_unique<Hdf5SolutionWriter>(path, shape);
  return std::make_unique<CsvSolutionWriter>(path, shape, streaming);
}

}  // namespace phistep::studies
