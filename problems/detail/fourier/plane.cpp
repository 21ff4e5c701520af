#include <phistep/integrators/detail/aligned.hpp>
#include <phistep/integrators/detail/pack.hpp>
#include <phistep/integrators/detail/thread_team.hpp>
#include <phistep/problems/detail/fourier/line.hpp>

#include <algorithm>
#include <vector>

namespace phistep::detail {
namespace {

/// Transforms the kept columns along x, then each row along y. Unlike FFTW's own 2-D plans this
/// skips the dealiased columns, and gives the same bits on any number of threads.
class Plane final : public TransformEngine {
 public:
  explicit Plane(const Grid& grid)
      : grid_(grid),
        x_(grid.axes()[0].points, grid.dealias(), FieldKind::complex),
        y_(grid.axes()[1].points, grid.dealias(), grid.kind()),
        real_(grid.kind() == FieldKind::real),
        row_values_(y_.points * (real_ ? 1 : 2)),
        stride_(odd_cache_lines(y_.count())),
        mixed_(x_.points * stride_) {
    hire();
  }

  void to_grid(const Complex* modes, double* values) override {
    for_columns([&](Worker& worker, std::size_t column, double* mixed) {
      const Complex* from = modes + offset(column);
      if (halved(column)) {
        std::copy_n(from, x_.nonnegative, worker.whole.begin());
        for (std::size_t m = 1; m <= x_.negative; ++m) {
          worker.whole[x_.count() - m] = std::conj(from[m]);
        }
        from = worker.whole.data();
      }
      worker.column->to_grid(from, mixed);
    });
    for_rows([&](Worker& worker, std::size_t row) {
      worker.row->to_grid(&mixed_[row * stride_], values + row * row_values_);
    });
  }

  void to_modes(const double* values, const Complex* multiplier, Complex* modes) override {
    for_rows([&](Worker& worker, std::size_t row) {
      worker.row->to_modes(values + row * row_values_, nullptr, &mixed_[row * stride_]);
    });
    for_columns([&](Worker& worker, std::size_t column, double* mixed) {
      const Complex* factors = multiplier == nullptr ? nullptr : multiplier + offset(column);
      Complex* const to = modes + offset(column);
      if (!halved(column)) return worker.column->to_modes(mixed, factors, to);
      worker.column->to_modes(mixed, nullptr, worker.whole.data());
      for (std::size_t m = 0; m < x_.nonnegative; ++m) {
        const Complex value = x_.self_conjugate(m) ? worker.whole[m].real() : worker.whole[m];
        to[m] = factors == nullptr ? value : times(factors[m], value);
      }
    });
  }

  void fftw_to_grid(double* values) override {
    for_columns(
        [](Worker& worker, std::size_t, double* mixed) { worker.column->fftw_to_grid(mixed); });
    for_rows([&](Worker& worker, std::size_t row) {
      worker.row->fftw_to_grid(values + row * row_values_);
    });
  }

  void fftw_to_modes(const double* values) override {
    for_rows([&](Worker& worker, std::size_t row) {
      worker.row->fftw_to_modes(values + row * row_values_);
    });
    for_columns(
        [](Worker& worker, std::size_t, double* mixed) { worker.column->fftw_to_modes(mixed); });
  }

 private:
  /// The work arrays of one thread.
  struct Worker {
    std::unique_ptr<TransformEngine> column;
    std::unique_ptr<TransformEngine> row;
    /// A halved column with its negative modes.
    Vector whole;
  };

  void hire() {
    while (workers_.size() < ThreadTeam::current_size()) {
      workers_.push_back(
          {make_complex_line(x_, stride_), make_last_axis_line(grid_), Vector(x_.count())});
    }
  }

  bool halved(std::size_t column) const { return real_ && y_.self_conjugate(column); }

  /// Where a column begins among the modes. Only the first and the last can be halved.
  std::size_t offset(std::size_t column) const {
    return column * x_.count() - (real_ && column > 0 ? x_.negative : 0);
  }

  template <class Body>
  void for_lines(std::size_t count, std::size_t length, const Body& body) {
    hire();
    // Four columns share each cache line of mixed_.
    const std::size_t grain = 4 * (sharing_grain / (4 * length) + 1);
    share_out(count, grain, [&](std::size_t begin, std::size_t end, unsigned member) {
      for (std::size_t line = begin; line < end; ++line) body(workers_[member], line);
    });
  }

  template <class Body>
  void for_rows(const Body& body) {
    for_lines(x_.points, y_.points, body);
  }

  template <class Body>
  void for_columns(const Body& body) {
    for_lines(y_.count(), x_.points, [&](Worker& worker, std::size_t column) {
      body(worker, column, reinterpret_cast<double*>(&mixed_[column]));
    });
  }

  Grid grid_;
  AxisModes x_;
  AxisModes y_;
  bool real_;
  std::size_t row_values_;
  std::size_t stride_;
  /// Half way: a row for each point of x, holding the modes of y.
  AlignedVector<Complex> mixed_;
  std::vector<Worker> workers_;
};

}  // namespace

std::unique_ptr<TransformEngine> make_plane(const Grid& grid) {
  return std::make_unique<Plane>(grid);
}

}  // namespace phistep::detail
