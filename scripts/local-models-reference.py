"""Records what the Python libraries give for the default local models, for models/local/reference.test.ts.

    pip install torch transformers onnxruntime
    python scripts/local-models-reference.py > test/fixtures/local-models-reference.json

The reader and the reranker run at full precision. The embedder runs the same 8-bit file as we do.
"""

import json
import sys

import numpy
import onnxruntime
import torch
from huggingface_hub import hf_hub_download
from tokenizers import Tokenizer
from transformers import AutoModelForQuestionAnswering, AutoModelForSequenceClassification, AutoTokenizer

EMBEDDER = "Xenova/all-MiniLM-L6-v2"
READER = "deepset/tinyroberta-squad2"
RERANKER = "cross-encoder/ms-marco-MiniLM-L6-v2"

PAIRS = [
    ("What did Ana buy?", "Ana went down to the harbour on Saturday and bought a second-hand sea kayak."),
    ("Where does Zoë work?", "Since the spring, Zoë has been working at a café in São Paulo."),
    ("How much was the repair?", "The garage wanted $1,250.50 for the repair, which seemed steep."),
    ("Who teaches the pottery class?", "My pottery class is taught by Niamh O'Connell, and I love it."),
    ("When does the ferry leave?", "Don't be late: the ferry leaves at 9:30 and there isn't another."),
    ("Why did Tom cancel?", "Tom cancelled the trip because his daughter had a fever."),
    ("What is the cat called?", "We had lentil soup for dinner and watched a film about glaciers."),
    ("Which instrument does Priya play?", "Priya's brother sells bicycles, but she plays the cello."),
]


def model_of(kind, name):
    return AutoTokenizer.from_pretrained(name), kind.from_pretrained(name).eval()


reader_tokenizer, reader = model_of(AutoModelForQuestionAnswering, READER)
reranker_tokenizer, reranker = model_of(AutoModelForSequenceClassification, RERANKER)
embedder = onnxruntime.InferenceSession(hf_hub_download(EMBEDDER, "onnx/model_quantized.onnx"))
embedder_tokenizer = Tokenizer.from_file(hf_hub_download(EMBEDDER, "tokenizer.json"))
embedder_tokenizer.no_padding()


def read(question, passage):
    pair = reader_tokenizer(question, passage, return_offsets_mapping=True, return_token_type_ids=False, return_tensors="pt")
    offsets = pair.pop("offset_mapping")[0].tolist()
    output = reader(**pair)
    starts, ends = output.start_logits[0].tolist(), output.end_logits[0].tolist()
    inside = [i for i, side in enumerate(pair.sequence_ids()) if side == 1]
    score, first, last = max((starts[i] + ends[j], i, j) for i in inside for j in inside if 0 <= j - i < 30)
    return {"text": passage[offsets[first][0] : offsets[last][1]], "score": round(score, 2), "margin": round(score - starts[0] - ends[0], 2)}


def rerank(question, passage):
    return round(reranker(**reranker_tokenizer(question, passage, return_tensors="pt")).logits.item(), 2)


def embed(text):
    ids = numpy.array([embedder_tokenizer.encode(text).ids])
    feeds = {"input_ids": ids, "attention_mask": numpy.ones_like(ids), "token_type_ids": numpy.zeros_like(ids)}
    mean = embedder.run(None, feeds)[0][0].mean(axis=0)
    return mean / numpy.linalg.norm(mean)


def reference(question, passage):
    return {
        "question": question,
        "passage": passage,
        "span": read(question, passage),
        "logit": rerank(question, passage),
        "cosine": round(float(embed(question) @ embed(passage)), 3),
    }


if __name__ == "__main__":
    with torch.no_grad():
        json.dump([reference(*pair) for pair in PAIRS], sys.stdout, indent=2, ensure_ascii=False)
    print()
