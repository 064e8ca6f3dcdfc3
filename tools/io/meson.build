program_sources += files('bit_file.c', 'chart.c', 'container.c', 'input.c', 'llr_options.c',
                         'llr_reader.c', 'llr_signs.c', 'llr_writer.c', 'output.c', 'report.c',
                         'sample_file.c', 'sample_source.c', 'symbol_gain.c', 'symbol_tracker.c',
                         'table_file.c')
program_sources += files('numbers/choice.c', 'numbers/columns.c', 'numbers/heading.c',
                         'numbers/profile.c', 'numbers/words.c')
program_sources += files('numbers/guess.c', 'numbers/npy.c', 'numbers/reader.c',
                         'numbers/scanner.c', 'numbers/separator.c', 'numbers/survey.c',
                         'numbers/text.c', 'numbers/transposer.c', 'numbers/type.c',
                         'numbers/writer.c')
program_sources += files('sigmf/archive.c', 'sigmf/datatype.c', 'sigmf/json.c', 'sigmf/metadata.c',
                         'sigmf/open.c', 'sigmf/paths.c', 'sigmf/stream.c', 'sigmf/write.c')
