# Each target sets up what it needs.
PYTHON ?= python3
# Public data for fitting and benchmarks; docs/benchmarks.md says what goes in it.
DATA ?= ../shared/data
GCIN ?= /usr/share/gcin-voice/ogg
UNITS = build/bench-home/voices/gcin/units build/bench-home/voices/chen/units
YUE = build/bench-home/voices/yue/words
SYLLABLES = $(GCIN) $(DATA)/audio-cmn $(UNITS)
NISQA = $(DATA)/nisqa_tts.tar
RUN = .venv/bin/python -m
SCRIPT = MANDARIN_TTS_HOME=build/bench-home .venv-bench/bin/python -m
BENCH = $(SCRIPT) benchmarks.
FIT = $(SCRIPT) fitting.
# Without cached bytecode, every run of the program would compile it anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint wheel-check bench bench-clarity bench-quality bench-engine bench-voices bench-text \
	bench-methods bench-statistical bench-neural bench-aligner fit neural marks

demo: .venv/installed
	.venv/bin/mandarin-tts say 今天天气很好，我们去公园散步吧。 -o demo.wav
	@echo "Wrote demo.wav"

test: .venv/with-test .venv/with-torch
	$(RUN) pytest -q -n auto --dist loadgroup

lint: .venv/with-test .venv/with-lint
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	.venv/bin/lint-imports

wheel-check: .venv/with-lint
	.ci/try-wheel

bench: .venv-bench/installed $(YUE)
	$(BENCH)speed --aishell $(DATA)/aishell
	$(BENCH)screen_reader
	$(BENCH)server_load

bench-clarity: .venv-bench/judges $(UNITS) $(YUE)
	$(BENCH)unheard_words $(DATA)
	$(BENCH)clarity $(DATA) gcin chen yue-unheard person
	$(BENCH)likeness $(DATA) gcin chen yue formant
	$(BENCH)flash_cards $(DATA)

bench-quality: .venv-bench/judges $(UNITS) $(YUE)
	$(BENCH)quality gcin chen yue formant
	$(BENCH)quality gcin chen --rate 2
	$(BENCH)english gcin chen
	$(BENCH)quality gcin chen formant --news $(DATA)/aishell

bench-engine: .venv-bench/judges $(UNITS)
	$(BENCH)prosody $(DATA)
	$(BENCH)engine $(NISQA) gcin chen $(if $(PLAN),--plan $(PLAN))

bench-voices: .venv-bench/judges $(UNITS)
	$(BENCH)mark_agreement gcin chen
	$(BENCH)own_voice $(DATA)/audio-cmn
	$(BENCH)quality firsts minimal

bench-statistical: .venv-bench/judges
	$(BENCH)clarity $(DATA) average formant --test sentences --test naturalness
	$(BENCH)adaptation $(DATA)
	$(BENCH)quality average SSB0139 S0150 S0252
	$(BENCH)statistical_speed $(DATA)
	$(BENCH)thesis $(DATA)

bench-neural: .venv-bench/judges $(UNITS)
	$(BENCH)copy_synthesis $(DATA)
	$(BENCH)clarity $(DATA) neural
	$(BENCH)likeness $(DATA) neural average
	$(BENCH)quality neural
	$(BENCH)quality neural --rate 2
	$(BENCH)quality neural --news $(DATA)/aishell
	$(BENCH)english neural
	$(BENCH)neural

bench-aligner: .venv-bench/installed $(UNITS)
	$(BENCH)aligner $(DATA)

bench-text: .venv-bench/installed
	$(BENCH)polyphones $(DATA)
	$(BENCH)phrasing $(DATA)

bench-methods: .venv-bench/judges $(UNITS)
	$(BENCH)modification $(DATA)/aishell
	$(BENCH)modification_engines $(NISQA) gcin chen
	$(BENCH)pitch_estimators $(DATA)/aishell
	$(BENCH)tones $(SYLLABLES) --change

fit: $(UNITS) .venv-bench/installed
	$(FIT)average $(DATA)
	$(FIT)coarticulation
	$(FIT)prosody $(DATA)
	$(FIT)words $(DATA)/hsk
	$(FIT)word_bank $(DATA)/hsk
	$(FIT)aligned_sentences $(DATA)
	$(FIT)polyphones $(DATA)
	$(FIT)phrasing $(DATA)
	$(FIT)tones $(SYLLABLES)

# glibc would otherwise give each large tensor new pages.
neural: KEPT_BYTES = 4000000000
neural: .venv/with-torch
	OPENBLAS_NUM_THREADS=1 MALLOC_MMAP_THRESHOLD_=$(KEPT_BYTES) MALLOC_TRIM_THRESHOLD_=$(KEPT_BYTES) \
		$(RUN) fitting.neural $(DATA)

marks: .venv-bench/installed
	$(FIT)marks gcin $(GCIN)
	$(FIT)marks chen $(DATA)/audio-cmn

build/bench-home/voices/%/units: | .venv-bench/installed
	MANDARIN_TTS_HOME=build/bench-home .venv-bench/bin/mandarin-tts voice install $* \
		$(if $(filter chen,$*),--from $(DATA)/audio-cmn)

$(YUE): | .venv-bench/installed
	MANDARIN_TTS_HOME=build/bench-home .venv-bench/bin/mandarin-tts voice install yue --from $(DATA)/hsk

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(RUN) pip install -q -e .
	touch $@

# Ahead of the extra, which would take the newest release and gigabytes of CUDA with it.
.venv/with-torch: .venv/installed
	$(RUN) pip install -q --no-compile torch==2.13.0
	touch $@

.venv/with-%: .venv/installed
	$(RUN) pip install -q -e ".[$*]"
	touch $@

.venv-bench/installed: pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install -q -e ".[test]"
	touch $@

# distillmos asks for torchaudio, which only its own command line uses; nisqa pins old releases.
.venv-bench/judges: .venv-bench/installed
	.venv-bench/bin/pip install -q torch==2.13.0 transformers faster-whisper librosa pandas tqdm pyyaml \
		matplotlib piper-tts
	.venv-bench/bin/pip install -q --no-deps distillmos xls_r_sqa nisqa
	touch $@
