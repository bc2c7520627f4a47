# Turns each file in include/railopt/report/assets/ into a header: page.css is railopt::report::assets::page_css, a
# std::string_view from "railopt/report/assets/page.css.hpp". A header is rewritten only when its file has changed.
set(railopt_generated_dir ${PROJECT_BINARY_DIR}/generated)

file(GLOB railopt_assets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/railopt/report/assets/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${railopt_assets})
foreach(asset IN LISTS railopt_assets)
  cmake_path(GET asset FILENAME asset_name)
  string(MAKE_C_IDENTIFIER ${asset_name} asset_identifier)
  file(READ ${asset} asset_content)
  configure_file(${CMAKE_CURRENT_LIST_DIR}/asset.hpp.in
                 ${railopt_generated_dir}/railopt/report/assets/${asset_name}.hpp @ONLY)
endforeach()
