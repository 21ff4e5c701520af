#pragma once

// The released types have two axes at most. Inside, they are converted to those of spectral/.

#include <phistep/problems/problem.hpp>
#include <phistep/spectral/symbol.hpp>

#include <span>
#include <vector>

namespace phistep::detail {

inline spectral::Grid to_spectral(const Grid& grid) {
  return {grid.axes(), grid.kind(), grid.dealias()};
}

inline std::vector<spectral::Monomial> to_spectral(std::span<const LinearTerm> terms) {
  std::vector<spectral::Monomial> monomials;
  for (const LinearTerm& term : terms) {
    monomials.push_back({term.coefficient, {term.order[0], term.order[1], 0}});
  }
  return monomials;
}

}  // namespace phistep::detail
