pkg_check_modules(SOUND_FILES REQUIRED IMPORTED_TARGET sndfile soxr flac libmpg123 ogg)
pkg_check_modules(DEVICES REQUIRED IMPORTED_TARGET portaudio-2.0 rtmidi alsa jack)

add_library(rondo_io
  file.cpp output_file.cpp file_watcher.cpp
  sound_format.cpp wav_header.cpp ogg_serial.cpp sound_encoder.cpp sound_writer.cpp
  sound_input.cpp sound_decoder.cpp flac_decoder.cpp mpeg_decoder.cpp ogg_links.cpp
  sndfile_decoder.cpp sound_reader.cpp
  audio_system.cpp audio_output.cpp jack_client.cpp jack_stream.cpp timer_stream.cpp
  midi_system.cpp midi_ports.cpp midi_inputs.cpp)
target_include_directories(rondo_io PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rondo_io
  PRIVATE rondo_reading PkgConfig::SOUND_FILES PkgConfig::DEVICES fmt::fmt Threads::Threads)
