#include <benchmark/benchmark.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>

int main(int argc, char** argv) {
  const char* const data = std::getenv("RAILOPT_DATA");
  if (data != nullptr && !std::filesystem::is_directory(data)) {
    std::fprintf(stderr, "RAILOPT_DATA is %s, which is no folder. Unset it to use seeded inputs.\n", data);
    return 2;
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::AddCustomContext("data", data != nullptr ? data : "seeded inputs");
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
