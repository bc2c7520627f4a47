# Needs Chromium, Node.js and `npm ci` in this folder, so it runs only with `ctest -C full`.
add_test(NAME console-in-a-browser CONFIGURATIONS full COMMAND node --test ${CMAKE_CURRENT_SOURCE_DIR}/console.test.js)
set_tests_properties(console-in-a-browser PROPERTIES LABELS browser TIMEOUT 300
                     ENVIRONMENT RAILOPT_BIN=${PROJECT_BINARY_DIR}/bin)
