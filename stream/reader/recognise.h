/* Builds the stages that read one input, as its first bytes show what it is:
 *
 *     [gzip, zstd or zip] -> stream or summary
 *                         -> text of some encoding -> GPX, WKT, JSON, a track file or a table */
#ifndef HM_READER_RECOGNISE_H
#define HM_READER_RECOGNISE_H

#include "stream/reader/detector.h"

hm_parser_create hm_any_parser_create;

#endif
