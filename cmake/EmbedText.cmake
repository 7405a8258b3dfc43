# cmake -DNAME=symbol -DFILES=a;b -DSOURCE=out.c -P EmbedText.cmake
# Writes the files' text as one terminated C array.

set(text "")
foreach(file ${FILES})
  file(READ ${file} part)
  string(APPEND text "${part}")
endforeach()
# A browser's tools would request the source map.
string(REGEX REPLACE "/[/*]# sourceMappingURL=[^\n]*" "" text "${text}")
string(HEX "${text}" digits)
string(REGEX REPLACE "(................................)" "\\1\n" digits "${digits}")
string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${digits}")
file(WRITE ${SOURCE} "const unsigned char ${NAME}[] = {\n${bytes}0};\n")
