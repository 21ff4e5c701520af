#pragma once

// The files named release_0_2* use all that phistep 0.2.0 added to the public interface, as its
// users can. They must compile and pass unchanged in every later release, under the rules of
// release_0_1.hpp.

#include <phistep/driver/commands.hpp>
#include <phistep/integrators/blocks.hpp>
#include <phistep/tests/interface/release_0_1.hpp>
