#pragma once

#include <phistep/reproduce/experiments/common.hpp>

#include <cstddef>
#include <string>
#include <vector>

// Parareal on the nonlinear Schrödinger equation, after Buvoli and Minion, "Exponential Runge-Kutta
// Parareal for Non-Diffusive Equations", arXiv:2301.03764.
namespace phistep::reproduce {

inline constexpr const char* fine_method = "erk4";
inline constexpr const char* coarse_method = "etd3rk";

/// i u_t + u_xx + 2|u|²u = 0 on [−4π, 4π), from 1 + 0.01 Σ cos(mx/4) over these `modes`.
detail::Model parareal_problem(const std::vector<int>& modes, const PararealSizes& sizes);

/// The field at the end, after the coarse sweep and after each iteration. Every process of
/// `executor` must call it: they share the fine slices, and each makes the coarse sweeps.
std::vector<Vector> run_parareal(const detail::Model& problem, const std::string& stabilize,
                                 const PararealSizes& sizes, studies::Executor& executor);

/// The evaluations of N that follow one another, with a core for each slice and the iterations
/// pipelined.
std::size_t critical_path(const PararealSizes& sizes, std::size_t iterations);

}  // namespace phistep::reproduce
