#pragma once

#include <phistep/problems/internal/model.hpp>
#include <phistep/studies/parallel/executor.hpp>
#include <phistep/studies/simulation/result.hpp>

// The result of a member of a sweep as it crosses processes and rests on disk: a stored format.
namespace phistep::studies {

Payload to_payload(const SimulationResult& result);
SimulationResult to_member_result(const Payload& payload, const detail::Model& model);

}  // namespace phistep::studies
