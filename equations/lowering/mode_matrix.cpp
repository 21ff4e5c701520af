#include <phistep/equations/lowering/mode_matrix.hpp>
#include <phistep/equations/parsing/fields.hpp>
#include <phistep/support/arithmetic.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace phistep::detail::equations {
namespace {

double entry_size(Complex entry) {
  return std::abs(entry.real()) + std::abs(entry.imag());
}

Complex unless_cancelled(Complex total, double sizes) {
  return entry_size(total) < 1e-13 * sizes ? 0 : total;
}

Complex cancelling_sum(Complex a, Complex b) {
  return unless_cancelled(a + b, entry_size(a) + entry_size(b));
}

}  // namespace

void ModeMatrix::set_product(const ModeMatrix& a, const ModeMatrix& b) {
  for (std::size_t row = 0; row < rows_; ++row) {
    for (std::size_t column = 0; column < columns_; ++column) {
      Complex total = 0;
      double sizes = 0;
      for (std::size_t j = 0; j < a.columns_; ++j) {
        const Complex term = times(a(row, j), b(j, column));
        total += term;
        sizes += entry_size(term);
      }
      (*this)(row, column) = unless_cancelled(total, sizes);
    }
  }
}

void ModeMatrix::add(Complex factor, const ModeMatrix& term) {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    entries_[i] = cancelling_sum(entries_[i], times(factor, term.entries_[i]));
  }
}

void ModeMatrix::complement() {
  for (Complex& entry : entries_) entry = -entry;
  for (std::size_t i = 0; i < rows_; ++i) (*this)(i, i) = cancelling_sum((*this)(i, i), 1);
}

// Gauss-Jordan elimination with complete pivoting.
std::size_t ModeMatrix::set_inverse(ModeMatrix& a) {
  std::ranges::fill(entries_, 0);
  for (std::size_t i = 0; i < rows_; ++i) (*this)(i, i) = 1;
  // The row whose pivot is in each column; `rows_` for none.
  std::array<std::size_t, max_fields> pivot_rows;
  pivot_rows.fill(rows_);
  std::array<bool, max_fields> is_used{};
  std::size_t rank = 0;
  for (; rank < rows_; ++rank) {
    std::size_t row = 0;
    std::size_t column = 0;
    double largest = 0;
    for (std::size_t i = 0; i < rows_; ++i) {
      for (std::size_t j = 0; j < rows_ && !is_used[i]; ++j) {
        if (entry_size(a(i, j)) <= largest) continue;
        largest = entry_size(a(i, j));
        row = i;
        column = j;
      }
    }
    if (largest == 0) break;
    is_used[row] = true;
    pivot_rows[column] = row;
    const Complex pivot = a(row, column);
    const Complex inverse = pivot.imag() == 0 ? Complex(1 / pivot.real()) : 1.0 / pivot;
    for (ModeMatrix* matrix : {&a, this}) {
      for (std::size_t j = 0; j < rows_; ++j) (*matrix)(row, j) = times((*matrix)(row, j), inverse);
    }
    for (std::size_t i = 0; i < rows_; ++i) {
      const Complex factor = -a(i, column);
      if (i == row || factor == 0.0) continue;
      for (ModeMatrix* matrix : {&a, this}) {
        for (std::size_t j = 0; j < rows_; ++j) {
          (*matrix)(i, j) = cancelling_sum((*matrix)(i, j), times(factor, (*matrix)(row, j)));
        }
      }
    }
  }
  for (std::size_t i = 0; i < rows_; ++i) {
    for (std::size_t j = 0; j < rows_; ++j) {
      a(i, j) = pivot_rows[i] < rows_ ? (*this)(pivot_rows[i], j) : 0;
    }
  }
  std::swap(entries_, a.entries_);
  return rank;
}

}  // namespace phistep::detail::equations
