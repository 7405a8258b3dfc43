/* Builds the stages that read one input, as its first bytes show what it is:
 *
 *     [gzip or zstd] -> stream or summary
 *                    -> text of some encoding -> GPX, WKT, GeoJSON, JSON points or a table */
#ifndef HM_READER_RECOGNISE_H
#define HM_READER_RECOGNISE_H

#include "stream/reader/detector.h"

hm_parser_create hm_any_parser_create;

#endif
