#pragma once

#include <phistep/driver/commands.hpp>
#include <phistep/driver/internal/arguments.hpp>

#include <span>

namespace phistep::driver {

/// Throws InputError for an option that is not `known`, or is given twice and may not be.
Arguments arguments_of(const Request& request, std::span<const Option> known);

/// Request::progress, or a function that ignores it.
std::function<void(double)> progress_of(const Request& request);

}  // namespace phistep::driver
