#pragma once

#include <phistep/integrators/checking/discretization.hpp>
#include <phistep/problems/internal/model.hpp>

#include <functional>
#include <memory>

namespace phistep::detail {

/// Whether there is memory for a run.
using MemoryTest = std::function<bool(const Model&, const RunOptions&)>;

/// A problem as the error check sees it. Without `fits`, every finer grid is taken to fit.
std::unique_ptr<Discretization> discretize(Model model, MemoryTest fits = {});

/// The memory that the error check takes to compare a large grid with an undealiased one.
double undealiased_bytes(const Model& model);

/// The least number from `least` on that is a power of two times 1, 3, 5 or 9: fast to transform.
std::size_t fast_points(double least);

/// A model of the seconds that a step takes for each evaluation of N. It assumes one process, so
/// that decisions based on it do not depend on the number of ranks.
double evaluation_seconds(const Model& model);

}  // namespace phistep::detail
