"""Storing corpora: all of a run's files in one job, and none that the model already holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import IO

from smtdb.errors import BusyError, InputError, ModelError, OptionError
from smtdb.formats import languages
from smtdb.formats.bitext import Request
from smtdb.formats.corpus_files import bitexts
from smtdb.formats.sources import temporary_file
from smtdb.progress import Task
from smtdb.store import corpus_writer, jobs, settings, word_index
from smtdb.store.corpus import is_trainable
from smtdb.store.corpus_writer import Held
from smtdb.store.database import Row, Store
from smtdb.text.tokens import joined_tokens
from smtdb.training.context import Context
from smtdb.training.oddities import Oddities
from smtdb.training.options import FilePath
from smtdb.training.staging import Staged, has_place, stage

_Tokenizers = tuple[Callable[[str], str], Callable[[str], str]]
_LANGUAGE_KEYS = ("source_lang", "target_lang")
_QUOTED = 200  # characters of a pair in `skipped_pairs`, when `sentence_pairs` has all of it


def add(context: Context, files: Sequence[FilePath]) -> None:
    tokenized, request = _is_tokenized(context), _request(context)
    held = corpus_writer.held(context.store)
    remarks: list[str] = []
    with temporary_file() as spool:
        corpora = _stage_all(context, files, request, spool, tokenized) if files else []
        for corpus in corpora:
            request = request.knowing(corpus.bitext.languages)
        if any(corpus.known < corpus.pairs for corpus in corpora):
            # A file with no pairs at all is recorded too, for the sake of its skipped entries.
            new = [c for c in corpora if c.known < c.pairs or not (c.pairs or c.held in held)]
            remarks = _run_job(context, new, request, held, tokenized)
        else:
            _name_languages(context.store, request)
    for remark in [*map(_account, corpora), *remarks]:
        context.progress.say(remark)


def _run_job(
    context: Context, new: list[Staged], request: Request, held: list[Held], tokenized: bool
) -> list[str]:
    store, names = context.store, [corpus.bitext.name for corpus in new]
    with jobs.running(store, "corpus", {"files": names, "tokenized": tokenized}) as job:
        if corpus_writer.held(store) != held:
            raise BusyError(f"{store.path} got a corpus meanwhile; run this again")
        corpus_writer.forget_deleted(store)
        word_index.clear(store)
        settings.put(store, "tokenized", tokenized)
        _name_languages(store, request)
        remarks = _store_all(context, new, tokenized)
        skipped = sum((corpus.skipped for corpus in new), Counter[str]())
        job.report = {"pairs": sum(c.pairs - c.known for c in new), "skipped": skipped}
    return remarks


def _is_tokenized(context: Context) -> bool:
    asked, remembered = context.options.tokenized, settings.get(context.store, "tokenized")
    if asked is not None and remembered not in (None, asked):
        kind, cure = ("tokenised", "with") if remembered else ("raw", "without")
        raise ModelError(
            f"{context.store.path} holds {kind} text; train it {cure} --tokenized,"
            " or make a new model"
        )
    return bool(remembered if asked is None else asked)


def _request(context: Context) -> Request:
    options, codes = context.options, []
    for key in _LANGUAGE_KEYS:
        asked, remembered = getattr(options, key), settings.get(context.store, key)
        asked = languages.normalized(asked) if asked else None
        if asked and remembered and not languages.matches(languages.base(asked), remembered):
            raise ModelError(
                f"{context.store.path} has {remembered} as its {key.removesuffix('_lang')}"
                f" language, not {asked}; train a new model"
            )
        codes.append(asked or remembered)
    told = bool(options.source_lang or options.target_lang)
    return Request(codes[0], codes[1], _columns(options.columns), options.encoding, told)


def _columns(option: str | Sequence[str | int] | None) -> list[str] | None:
    if option is None:
        return None
    columns = [str(c).strip() for c in (option.split(",") if isinstance(option, str) else option)]
    if len(columns) != 2 or not all(columns):
        raise OptionError("--columns takes two names or numbers, like de,en or 1,2")
    return columns


def _name_languages(store: Store, request: Request) -> None:
    for key, code in zip(_LANGUAGE_KEYS, request.languages, strict=True):
        if code and not settings.get(store, key):
            with store.writing():
                settings.put(store, key, code)


def _stage_all(
    context: Context, files: Sequence[FilePath], request: Request, spool: IO[bytes], tokenized: bool
) -> list[Staged]:
    held, corpora = corpus_writer.held(context.store), []
    with context.progress.task("Reading") as task:
        for bitext in bitexts(files, request, context.progress.say):
            corpora.append(stage(bitext, spool, held, not tokenized, task))
            held.append(corpora[-1].held._replace(file=""))
        task.note(f"{sum(corpus.pairs for corpus in corpora):,} pairs")
        if not any(corpus.usable for corpus in corpora):
            first = corpora[0]
            cause = "it has no pair with text on both sides" if first.offsets else "it is empty"
            cause += f" (skipped {_reasons(first.skipped)})" if first.skipped else ""
            raise InputError.at(_title(first), None, f"{cause}; give a file with translations")
    return corpora


def _store_all(context: Context, corpora: list[Staged], tokenized: bool) -> list[str]:
    store, total = context.store, sum(corpus.pairs - corpus.known for corpus in corpora)
    tokenizers: _Tokenizers = joined_tokens, joined_tokens
    if not tokenized:
        from smtdb.training import text_habits  # its patterns take time to compile

        with context.progress.task("Learning capitals and spaces", total) as task:
            tokenizers = text_habits.learn(store, corpora, task)
    oddities = Oddities(tokenized)
    is_bulk = total > corpus_writer.last_id(store) / 4
    with (
        context.progress.task("Storing the corpus", total) as task,
        store.unindexed("sentence_pairs") if is_bulk else nullcontext(),
    ):
        for corpus in corpora:
            _store(store, corpus, tokenizers, oddities, task)
    oddities.record_accents(store)
    return list(oddities.remarks())


def _store(
    store: Store, corpus: Staged, tokenizers: _Tokenizers, oddities: Oddities, task: Task
) -> None:
    bitext, number = corpus.bitext, corpus_writer.last_id(store)
    corpus_id = corpus_writer.begin_corpus(
        store, corpus.held, bitext.target_name, bitext.format, corpus.pairs - corpus.known
    )
    corpus.skipped.clear()
    for batch in corpus.batches():
        pairs = []
        skips: list[Row] = []
        for entry in batch:
            line, *texts, reason, _ = entry
            number += has_place(entry)
            if not reason:
                source, target = tokenizers[0](entry.source), tokenizers[1](entry.target)
                pairs.append((number, source, target, entry.source, entry.target))
                if not is_trainable(source, target):
                    reason = "too long" if source and target else "empty side"
                    texts = [text[:_QUOTED] for text in texts]
            elif entry.keeps_place:
                pairs.append((number, "", "", "", ""))
            if reason:
                corpus.skipped[reason] += 1
                skips.append(
                    (corpus_id, line, reason, number if has_place(entry) else None, *texts)
                )
        corpus_writer.add_pairs(store, pairs)
        corpus_writer.add_skips(store, skips)
        oddities.watch(bitext, batch)
        task.advance(len(pairs))


def _account(corpus: Staged) -> str:
    read = f"{_title(corpus)}: read {corpus.pairs:,} pair{'s' * (corpus.pairs != 1)}"
    if all(corpus.bitext.languages):
        read += " from {} to {}".format(*corpus.bitext.languages)
    if corpus.known == corpus.pairs > 0:
        return f"{read}, which the model already holds."
    read += f", of which the model already held the first {corpus.known:,}" if corpus.known else ""
    if not corpus.skipped:
        return f"{read}, skipped 0."
    skipped = f"{corpus.skipped.total():,} ({_reasons(corpus.skipped)})"
    return f"{read}, skipped {skipped}; the SQL view skipped_pairs lists them."


def _title(corpus: Staged) -> str:
    return " and ".join(filter(None, [corpus.bitext.name, corpus.bitext.target_name]))


def _reasons(skipped: Counter[str]) -> str:
    return ", ".join(f"{reason}: {count:,}" for reason, count in skipped.most_common())
