#pragma once

#include <phistep/integrators/checking/discretization.hpp>
#include <phistep/problems/internal/model.hpp>

#include <functional>
#include <memory>

namespace phistep::detail {

/// Whether there is memory for a run.
using MemoryTest = std::function<bool(const Model&, const Options&)>;

/// A problem as the error check sees it. Without `fits`, every finer grid is taken to fit.
std::unique_ptr<Discretization> discretize(Model model, MemoryTest fits = {});

/// What the error check holds for its comparison with an undealiased grid, on a large one.
double undealiased_bytes(const Model& model);

/// The least number from `least` on that is a power of two times 1, 3, 5 or 9: fast to transform.
std::size_t fast_points(double least);

/// A model of the seconds that a step takes for each evaluation of N, in one process. So what
/// depends on it does not depend on the ranks.
double evaluation_seconds(const Model& model);

}  // namespace phistep::detail
