#pragma once

#include <phistep/problems/internal/model.hpp>

#include <string>

namespace phistep::test {

/// As if from the file p.toml.
detail::Model model_of(const std::string& text, const ProblemSettings& settings = {});

/// The solution at the model's end. `options` need no interval.
Vector solution_of(const detail::Model& model, Options options);
detail::FieldValues fields_at_end(const detail::Model& model, const Options& options);

/// max|u - u*| / max|u*| of the field that is worst off.
double worst_error(const detail::FieldValues& fields, const detail::FieldValues& truth);
/// The same against the exact solution at the end.
double error_at_end(const detail::Model& model, const Options& options);

}  // namespace phistep::test
