# cmake -DNAME=symbol -DINPUT=file -DOUTPUT=file.c -P embed_text.cmake
# Writes a C file that holds the input's text as `const char symbol[]`.
file(READ ${INPUT} hex HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes ${hex})
file(WRITE ${OUTPUT} "const char ${NAME}[] = { ${bytes} 0 };\n")
