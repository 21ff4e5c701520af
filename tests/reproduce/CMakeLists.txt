find_package(nlohmann_json REQUIRED)

phistep_add_tests(reproduce phistep::reproduce nlohmann_json::nlohmann_json)
