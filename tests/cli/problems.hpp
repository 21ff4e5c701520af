#pragma once

// Problem files for the tests of the command line.
namespace phistep::test {

/// u = exp(-nu t) cos x.
inline constexpr const char* heat_problem = R"toml(
equation = "u_t = nu*u_xx"
initial = "cos(x)"
domain = [0, "2*pi"]
points = 8
time = [0, 1]
steps = 10
[parameters]
nu = 1
)toml";

/// The same at every point, and with an error that is the method's alone.
inline constexpr const char* logistic_problem = R"toml(
equation = "u_t = rate*(u - u^2)"
initial = "0.5"
exact = "1/(1 + exp(-rate*t))"
domain = [0, 1]
points = 4
time = [0, 2]
steps = 32
[parameters]
rate = 1
)toml";

/// u = 1/(1 - t), which ends at t = 1.
inline constexpr const char* singular_problem = R"toml(
equation = "u_t = u^2"
initial = "1"
domain = [0, 1]
points = 4
time = [0, 2]
steps = 200
)toml";

/// u = exp(i (x + 2y - 4t)).
inline constexpr const char* plane_wave_problem = R"toml(
equation = "u_t = i*(u_xx + u_yy) + i*|u|^2*u"
initial = "exp(i*(x + 2*y))"
domain = [[0, "2*pi"], [0, "2*pi"]]
points = [6, 10]
time = [0, 0.5]
steps = 200
)toml";

/// Large enough for threads to share its steps.
inline constexpr const char* wave_packet_problem = R"toml(
equation = "u_t = i*(u_xx + u_yy) - i*|u|^2*u"
initial = "exp(-x^2 - 2*y^2 + i*x)"
domain = [[-10, 10], [-8, 8]]
points = [160, 128]
time = [0, 1]
steps = 800
)toml";

}  // namespace phistep::test
