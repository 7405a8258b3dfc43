# The text that the HTML map carries: its own script and style, and Leaflet from the system's
# package. Without Leaflet the library still builds, and refuses only that map.

find_path(HAUSMEANS_LEAFLET_DIR leaflet.css NO_CMAKE_FIND_ROOT_PATH
  PATHS /usr/share/javascript/leaflet /usr/local/share/javascript/leaflet
  DOC "The folder with Leaflet's leaflet.js and leaflet.css")
set(leaflet_script)
set(leaflet_style)
if(HAUSMEANS_LEAFLET_DIR)
  set(leaflet_script ${HAUSMEANS_LEAFLET_DIR}/leaflet.min.js)
  if(NOT EXISTS ${leaflet_script})
    set(leaflet_script ${HAUSMEANS_LEAFLET_DIR}/leaflet.js)
  endif()
  set(leaflet_style ${HAUSMEANS_LEAFLET_DIR}/leaflet.css)
else()
  message(WARNING "Leaflet was not found, so this build will not write HTML maps. Install Debian's "
    "libjs-leaflet, or set HAUSMEANS_LEAFLET_DIR to the dist folder of a Leaflet 1.x release.")
endif()

# Defines hm_asset_NAME as the text of the files that follow, joined.
function(embed_text name)
  set(source ${generated_dir}/asset_${name}.c)
  set(script ${PROJECT_SOURCE_DIR}/cmake/EmbedText.cmake)
  add_custom_command(OUTPUT ${source} DEPENDS ${script} ${ARGN} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DNAME=hm_asset_${name} "-DFILES=${ARGN}" -DSOURCE=${source}
      -P ${script})
  target_sources(hausmeans_objects PRIVATE ${source})
endfunction()

set(assets ${PROJECT_SOURCE_DIR}/stream/plot/assets)
embed_text(leaflet_script ${leaflet_script})
embed_text(leaflet_style ${leaflet_style})
embed_text(leaflet_licence ${assets}/leaflet-licence.txt)
embed_text(page_style ${assets}/page.css)
embed_text(page_script ${assets}/vector_tiles.js ${assets}/base_map.js ${assets}/grid.js
  ${assets}/layers.js ${assets}/multiples.js ${assets}/panel.js ${assets}/page.js)
