package main

import (
	"os"
	"testing"
)

func TestTheEmbeddedSampleIsCurrent(t *testing.T) {
	embedded, err := os.ReadFile("../../data/sample.csv")
	if err != nil {
		t.Fatal(err)
	}
	if string(embedded) != generate() {
		t.Error("data/sample.csv is not what the generator writes")
	}
}
