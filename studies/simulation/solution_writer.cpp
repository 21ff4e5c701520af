#include <phistep/integrators/internal/run.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/studies/files/csv.hpp>
#include <phistep/studies/files/npz.hpp>
#include <phistep/studies/simulation/solution_writer.hpp>

#include <array>
#include <utility>

namespace phistep::studies {
namespace {

constexpr std::array<const char*, 2> axis_names{"x", "y"};

/// Turns modes into grid values without allocating.
class GridSampler {
 public:
  explicit GridSampler(const Grid& grid) : transform_(grid), values_(transform_.make_values()) {
    for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
      coordinates_.push_back(grid.coordinates(axis));
    }
  }

  const std::vector<std::vector<double>>& coordinates() const { return coordinates_; }
  std::span<const double> values(std::span<const Complex> modes) {
    transform_.to_grid(modes, values_);
    return values_;
  }

 private:
  Transform transform_;
  GridValues values_;
  std::vector<std::vector<double>> coordinates_;
};

std::vector<std::string> solution_columns(const Grid& grid) {
  std::vector<std::string> columns{"t", "x"};
  if (grid.axes().size() == 2) columns.emplace_back("y");
  if (grid.kind() == FieldKind::real) {
    columns.emplace_back("u");
  } else {
    columns.insert(columns.end(), {"u_re", "u_im"});
  }
  return columns;
}

class CsvSolutionWriter final : public SolutionWriter {
 public:
  CsvSolutionWriter(const std::filesystem::path& path, const Grid& grid,
                    detail::Streaming streaming)
      : csv_(path, solution_columns(grid), streaming),
        sampler_(grid),
        points_(grid.points()),
        parts_(grid.kind() == FieldKind::real ? 1 : 2) {}

  void add(double time, std::span<const Complex> modes) override {
    const std::span<const double> values = sampler_.values(modes);
    const auto& axes = sampler_.coordinates();
    const std::size_t points_per_x = points_ / axes[0].size();
    std::vector<double> row;
    for (std::size_t point = 0; point < points_; ++point) {
      row = {time, axes[0][point / points_per_x]};
      if (axes.size() == 2) row.push_back(axes[1][point % points_per_x]);
      for (const double part : values.subspan(point * parts_, parts_)) row.push_back(part);
      csv_.add_row(row);
    }
    csv_.flush();
  }
  void commit() override { csv_.commit(); }

 private:
  CsvWriter csv_;
  GridSampler sampler_;
  std::size_t points_;
  std::size_t parts_;
};

class NpzSolutionWriter final : public SolutionWriter {
 public:
  NpzSolutionWriter(const std::filesystem::path& path, const Grid& grid, Options options)
      : npz_(path), sampler_(grid), options_(std::move(options)) {
    npz_.begin_array("u", grid.kind() == FieldKind::real ? NpzWriter::Type::float64
                                                         : NpzWriter::Type::complex128);
  }

  void add(double /*time*/, std::span<const Complex> modes) override {
    npz_.append(sampler_.values(modes));
    ++count_;
  }

  void commit() override {
    const auto& axes = sampler_.coordinates();
    std::vector<std::size_t> shape{count_};
    for (const auto& axis : axes) shape.push_back(axis.size());
    npz_.end_array(shape);

    // The times are computed again rather than kept, so that memory does not grow with them.
    npz_.begin_array("t", NpzWriter::Type::float64);
    for (std::size_t i = 0; i < count_; ++i) {
      npz_.append(std::array{detail::snapshot_time(options_, i)});
    }
    npz_.end_array(std::array{count_});
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      npz_.add({axis_names.at(axis), {axes[axis].size()}, axes[axis]});
    }
    npz_.commit();
  }

 private:
  NpzWriter npz_;
  GridSampler sampler_;
  Options options_;
  std::size_t count_ = 0;
};

}  // namespace

std::unique_ptr<SolutionWriter> make_solution_writer(const std::filesystem::path& path,
                                                     const Grid& grid, const Options& options,
                                                     detail::Streaming streaming) {
  if (is_npz(path)) return std::make_unique<NpzSolutionWriter>(path, grid, options);
  return std::make_unique<CsvSolutionWriter>(path, grid, streaming);
}

}  // namespace phistep::studies
